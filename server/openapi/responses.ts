import { isObject, type JsonObject, listOf, objectOf } from "../base/index.js";
import type { References, Resolver } from "./references.js";
import { own, textOf } from "./values.js";

/** A Response Object, in one form for every OpenAPI version. */
export interface DeclaredResponse {
  readonly description: string;
  /** That of its JSON content, as the document has it, references included. */
  readonly schema: unknown;
  /** Names, in lower case. */
  readonly headers: readonly string[];
  /** Link Objects by name, references followed. */
  readonly links: Readonly<Record<string, JsonObject>>;
}

export interface Responses {
  /** By the document's key, such as "200", "2XX" or "default". */
  readonly byStatus: ReadonlyMap<string, DeclaredResponse>;
  /** What the schemas' references point at. A broken one is absent, and so stands for any value. */
  readonly references: References;
}

export type ResponseFinder = (method: string, path: string) => Promise<Responses>;

export interface OpenDocument {
  readonly root: JsonObject;
  readonly resolver: Resolver;
}

const NONE: Responses = { byStatus: new Map(), references: new Map() };
const JSON_TYPES = [/^application\/json\s*(;|$)/i, /[/+]json\s*(;|$)/i, /^(\*|application)\/\*/];

/**
 * Most servers never ask for responses, which are the larger part of a document. So it is opened again on first use,
 * and only the responses are kept. They are advice, and what cannot be read is left out.
 */
export function responseFinder(open: () => Promise<OpenDocument>): ResponseFinder {
  let all: Promise<ReadonlyMap<string, Responses> | undefined> | undefined;
  return async (method, path) => {
    all ??= open()
      .then(readAll)
      .catch(() => {
        // A file that is being saved may be whole next time.
        all = undefined;
        return undefined;
      });
    return (await all)?.get(`${method.toUpperCase()} ${path}`) ?? NONE;
  };
}

/** The schemas of the replies that mean success. `default` is one only where no other is declared. */
export function successSchemas({ byStatus }: Responses): unknown[] {
  const successes = [...byStatus].filter(([status]) => status.startsWith("2")).map(([, response]) => response);
  const responses = successes.length > 0 ? successes : [byStatus.get("default")];
  return responses.map((response) => response?.schema).filter(isObject);
}

async function readAll({ root, resolver }: OpenDocument): Promise<Map<string, Responses>> {
  const follow = (value: unknown): Promise<JsonObject> => resolver.follow(value).catch(() => ({}));
  const all = new Map<string, Responses>();
  for (const [path, value] of Object.entries(await follow(root.paths))) {
    const item = await follow(value);
    for (const [method, definition] of Object.entries({ ...item, ...objectOf(item.additionalOperations) })) {
      if (!isObject(definition)) continue;
      const { responses, produces = root.produces } = await follow(definition);
      const byStatus = new Map<string, DeclaredResponse>();
      for (const [status, response] of Object.entries(await follow(responses))) {
        if (!status.startsWith("x-"))
          byStatus.set(status, await readResponse(await follow(response), produces, follow));
      }
      await resolver.prepareWhatResolves([...byStatus.values()].map(({ schema }) => schema));
      all.set(`${method.toUpperCase()} ${path}`, { byStatus, references: resolver.references });
    }
  }
  return all;
}

async function readResponse(
  response: JsonObject,
  produces: unknown,
  follow: (value: unknown) => Promise<JsonObject>,
): Promise<DeclaredResponse> {
  const declared = listOf(produces).map(textOf);
  // In 2.0 a response has one schema, whatever its type.
  const content = isObject(response.content)
    ? response.content
    : Object.fromEntries((declared.length > 0 ? declared : ["*/*"]).map((type) => [type, { schema: response.schema }]));
  const [jsonType] = JSON_TYPES.flatMap((pattern) => Object.keys(content).filter((type) => pattern.test(type)));
  const links: [string, JsonObject][] = [];
  for (const [name, link] of Object.entries(objectOf(response.links ?? response["x-links"]))) {
    links.push([name, await follow(link)]);
  }
  return {
    description: textOf(response.description),
    schema: jsonType === undefined ? undefined : (await follow(own(content, jsonType))).schema,
    headers: Object.keys(objectOf(response.headers)).map((name) => name.toLowerCase()),
    links: Object.fromEntries(links.filter(([, link]) => Object.keys(link).length > 0)),
  };
}
