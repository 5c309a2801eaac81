import { GptserveError, hashOf, type JsonObject } from "../base/index.js";
import type { Resolver } from "./references.js";
import type { Place } from "./security/types.js";
import type { Parameter, Serialization } from "./types.js";
import { claim, objectOf, textOf } from "./values.js";

export const BODY_KEY = "requestBodyContent";
export const PLACEHOLDER = /\{([^{}]+)\}/g;

/** The styles of each place, the default first. The places are in their order of claim on a shared name. */
const STYLES: Record<Place, readonly string[]> = {
  path: ["simple", "label", "matrix"],
  query: ["form", "spaceDelimited", "pipeDelimited", "deepObject"],
  header: ["simple"],
  cookie: ["form"],
};
const PLACES = Object.keys(STYLES) as Place[];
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

/** The declared parameters, references followed. A later one replaces an earlier one of its name and place. */
export async function declaredParameters(entries: readonly unknown[], resolver: Resolver): Promise<JsonObject[]> {
  const declared = new Map<string, JsonObject>();
  for (const entry of entries) {
    const parameter = await resolver.follow(entry);
    const [name, place] = [textOf(parameter.name), textOf(parameter.in)];
    if (!name && place !== "body") throw new GptserveError("invalid", "a parameter has no name");
    if (![...PLACES, "body", "formData"].includes(place)) {
      throw new GptserveError("invalid", `the parameter "${name}" is in "${place}", not in ${PLACES.join(", ")}`);
    }
    if (place === "header" && !/^[\w!#$%&'*+.^`|~-]+$/.test(name)) {
      throw new GptserveError("invalid", `"${name}" cannot be the name of a header`);
    }
    declared.set(`${place} ${place === "header" ? name.toLowerCase() : name}`, parameter);
  }
  return [...declared.values()];
}

export function readParameters(declared: readonly JsonObject[], path: string): Parameter[] {
  // The template decides which path parameters exist: documents forget to declare some and leave others behind.
  const placeholders = new Set(Array.from(path.split("#")[0]?.matchAll(PLACEHOLDER) ?? [], ([, name]) => name));
  const sources: JsonObject[] = [...placeholders].map(
    (name) =>
      declared.find((one) => one.in === "path" && textOf(one.name) === name) ?? { name, in: "path", type: "string" },
  );
  for (const place of PLACES.slice(1)) {
    sources.push(
      ...declared.filter((one) => one.in === place && !(place === "header" && RESERVED_HEADER.test(textOf(one.name)))),
    );
  }
  const keys = keysOf(sources);
  return sources.map((source, index) => {
    const place = source.in as Place;
    const [mediaType, content] = Object.entries(objectOf(source.content))[0] ?? [];
    return {
      key: keys[index] as string,
      name: textOf(source.name),
      place,
      required: place === "path" || source.required === true,
      description: `${source.deprecated === true ? "Deprecated. " : ""}${textOf(source.description)}`,
      // In 2.0 a parameter is its own schema.
      schema: source.schema ?? (mediaType ? objectOf(content).schema : source),
      mediaType,
      serialization: serializationOf(source, place),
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
export function serializationOf(source: JsonObject, place: Place): Serialization {
  const style = STYLES[place].find((name) => name === source.style) ?? (STYLES[place][0] as string);
  const isSwagger = source.type !== undefined && source.schema === undefined;
  const byDefault = isSwagger ? source.collectionFormat === "multi" : style === "form";
  return {
    style,
    explode: typeof source.explode === "boolean" ? source.explode : byDefault,
    allowReserved: place === "query" && source.allowReserved === true,
    delimiter: DELIMITERS.get(textOf(source.collectionFormat) || style) ?? ",",
  };
}
