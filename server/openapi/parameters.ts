import { GptserveError, hashOf, type JsonObject, objectOf } from "../base/index.js";
import { checkKeys } from "./document/keys.js";
import { type LeaveOut, withGuess } from "./document/omissions.js";
import type { Resolver } from "./references.js";
import { withExample } from "./schemas/examples.js";
import type { Place } from "./security/types.js";
import type { Parameter, Serialization } from "./types.js";
import { claim, isToken, textOf } from "./values.js";

export const BODY_KEY = "requestBodyContent";
export const PLACEHOLDER = /\{([^{}]+)\}/g;

/** The styles of each place, the default first. The places are in their order of claim on a shared name. */
const STYLES: Record<Place, readonly string[]> = {
  path: ["simple", "label", "matrix"],
  query: ["form", "spaceDelimited", "pipeDelimited", "deepObject"],
  header: ["simple"],
  cookie: ["form", "cookie"],
};
const PLACES = Object.keys(STYLES) as Place[];
/** All that `in` can say, in any version. */
const LOCATIONS = [...PLACES, "querystring", "body", "formData"];
const COLLECTION_FORMATS = ["csv", "ssv", "tsv", "pipes", "multi"];
const DELIMITERS = new Map([
  ["spaceDelimited", " "],
  ["ssv", " "],
  ["pipeDelimited", "|"],
  ["pipes", "|"],
  ["tsv", "\t"],
]);

/** These belong to the connection, the body or the credentials, so a caller never sets them. */
const RESERVED_HEADER =
  /^(accept|authorization|content-type|content-length|host|connection|keep-alive|transfer-encoding|upgrade|expect)$/i;

/** What it takes to read one operation's inputs. */
export interface Reading {
  readonly resolver: Resolver;
  readonly leaveOut: LeaveOut;
  /** OpenAPI 3.2 or later, where some older words mean more. */
  readonly isVersion32: boolean;
}

/** The one of `words` that a document means, whatever its letter case and the spaces around it. */
function wordOf(written: unknown, words: readonly string[]): string | undefined {
  const word = textOf(written).toLowerCase();
  return word ? words.find((one) => one.toLowerCase() === word) : undefined;
}

/** The declared parameters, references followed. A later one replaces an earlier one of its name and place. */
export async function declaredParameters(entries: readonly unknown[], reading: Reading): Promise<JsonObject[]> {
  const declared = new Map<string, JsonObject>();
  for (const entry of entries) {
    let parameter = await reading.resolver.follow(entry);
    const [name, place] = [textOf(parameter.name), wordOf(parameter.in, LOCATIONS)];
    if (!name && place !== "body") throw new GptserveError("invalid", "a parameter has no name");
    if (!place) {
      throw new GptserveError(
        "invalid",
        `the parameter "${name}" is in ${withGuess(textOf(parameter.in), LOCATIONS)}`,
        {
          fix: `Set "in" to one of ${PLACES.join(", ")} or querystring.`,
        },
      );
    }
    if (place === "header" && !isToken(name)) {
      throw new GptserveError("invalid", `"${name}" cannot be the name of a header`);
    }
    checkKeys(parameter, "parameter", () => reading.leaveOut);
    if (parameter.in !== place) parameter = { ...parameter, in: place };
    if (parameter.content) parameter = { ...parameter, content: await firstMediaOf(parameter, reading) };
    declared.set(
      `${place} ${place === "header" ? name.toLowerCase() : name}`,
      await withOwnExample(parameter, reading),
    );
  }
  return [...declared.values()];
}

async function withOwnExample(parameter: JsonObject, { resolver }: Reading): Promise<JsonObject> {
  const [media] = parameter.content ? Object.values(objectOf(parameter.content)).map(objectOf) : [];
  const written = parameter.schema ?? media?.schema;
  // In 2.0 a parameter is its own schema, and has its example there.
  if (!written) return parameter;
  const schema = await withExample(written, media ? { ...media, ...parameter } : parameter, resolver);
  return schema === written ? parameter : { ...parameter, schema };
}

async function firstMediaOf({ content }: JsonObject, { resolver, leaveOut }: Reading): Promise<JsonObject> {
  const [first, ...others] = Object.entries(objectOf(content));
  for (const [type] of others) leaveOut("mediaType", `"${type}", a parameter's second`);
  return first ? { [first[0].trim()]: await resolver.follow(first[1]) } : {};
}

export const isReservedHeader = (parameter: JsonObject): boolean =>
  parameter.in === "header" && RESERVED_HEADER.test(textOf(parameter.name));

export function readParameters(declared: readonly JsonObject[], path: string, reading: Reading): Parameter[] {
  // The template decides which path parameters exist: documents forget to declare some and leave others behind.
  const placeholders = new Set(Array.from(path.split("#")[0]?.matchAll(PLACEHOLDER) ?? [], ([, name]) => name));
  const sources: JsonObject[] = [...placeholders].map(
    (name) =>
      declared.find((one) => one.in === "path" && textOf(one.name) === name) ?? { name, in: "path", type: "string" },
  );
  for (const one of declared) {
    if (one.in === "path" && !sources.includes(one)) reading.leaveOut("pathParameter", `"${textOf(one.name)}"`);
  }
  for (const place of [...PLACES.slice(1), "querystring"]) {
    sources.push(...declared.filter((one) => one.in === place && !isReservedHeader(one)));
  }
  const keys = keysOf(sources);
  return sources.map((source, index) => {
    const isWholeQuery = source.in === "querystring";
    const place = isWholeQuery ? "query" : (source.in as Place);
    const [mediaType, content] = Object.entries(objectOf(source.content))[0] ?? [];
    const { schema, itemSchema, encoding } = objectOf(content);
    checkStyle(source, place, reading.leaveOut);
    return {
      key: keys[index] as string,
      name: textOf(source.name),
      place,
      required: place === "path" || source.required === true,
      description: `${source.deprecated === true ? "Deprecated. " : ""}${textOf(source.description)}`,
      // In 2.0 a parameter is its own schema.
      schema: source.schema ?? (mediaType ? (schema ?? (itemSchema && { type: "array", items: itemSchema })) : source),
      mediaType,
      serialization: serializationOf(source, place, reading.isVersion32),
      ...(isWholeQuery && { isWholeQuery }),
      ...(encoding !== undefined && { encoding: objectOf(encoding) }),
    };
  });
}

/** A name that is fit to be a key keeps it unless an earlier parameter has it; the others get what is left. */
function keysOf(sources: readonly JsonObject[]): string[] {
  const taken = new Set([BODY_KEY, "__proto__"]);
  const kept = sources.map((source) => {
    const name = textOf(source.name);
    return /^[\w.-]{1,64}$/.test(name) && !taken.has(name) ? claim(name, taken) : undefined;
  });
  return sources.map((source, index) => {
    if (kept[index]) return kept[index];
    const name = textOf(source.name);
    const plain = name.replace(/^[^\w.-]+|[^\w.-]+$/g, "").replace(/[^\w.-]+/g, "_") || "value";
    const short = plain.length > 52 ? `${plain.slice(0, 43)}_${hashOf(name, 8)}` : plain;
    return claim(taken.has(short) ? `${short}_${source.in}` : short, taken);
  });
}

/** Reads a parameter or an Encoding Object. One with its own `type` is from 2.0 and has a `collectionFormat`. */
export function serializationOf(source: JsonObject, place: Place, isVersion32 = false): Serialization {
  const style = wordOf(source.style, STYLES[place]) ?? (STYLES[place][0] as string);
  const collectionFormat = wordOf(source.collectionFormat, COLLECTION_FORMATS);
  const isSwagger = source.type !== undefined && source.schema === undefined;
  const byDefault = isSwagger ? collectionFormat === "multi" : style === "form" || style === "cookie";
  return {
    style,
    explode: typeof source.explode === "boolean" ? source.explode : byDefault,
    allowReserved: (place === "query" || isVersion32) && source.allowReserved === true,
    delimiter: DELIMITERS.get(collectionFormat ?? style) ?? ",",
  };
}

/** Reports a style that `serializationOf` has to pass over. */
export function checkStyle({ style, collectionFormat }: JsonObject, place: Place, leaveOut: LeaveOut): void {
  if (textOf(style) && !wordOf(style, STYLES[place])) {
    leaveOut("style", `in a ${place}, ${withGuess(textOf(style), STYLES[place])}`);
  }
  if (textOf(collectionFormat) && !wordOf(collectionFormat, COLLECTION_FORMATS)) {
    leaveOut("style", `the collectionFormat ${withGuess(textOf(collectionFormat), COLLECTION_FORMATS)}`);
  }
}
