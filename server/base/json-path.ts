import { createRequire } from "node:module";
import type { JSONPathEnvironment, JSONValue } from "json-p3";
import { GptserveError, messageOf } from "./errors.js";

const require = createRequire(import.meta.url);

/** How deep `..` descends. The library's own 50 is less than real documents need. */
const MAX_DEPTH = 500;

export interface JsonPathMatch {
  readonly value: unknown;
  /** The keys and indexes that lead to it; none for the root. */
  readonly path: readonly (string | number)[];
}

/** Gives every match in a value, in order. */
export type JsonPath = (root: unknown) => JsonPathMatch[];

let environment: JSONPathEnvironment | undefined;

/** Reads an RFC 9535 query, and throws if it is not one. Its filters are interpreted, never run as code. */
export function compileJsonPath(query: string): JsonPath {
  if (!environment) {
    const library: typeof import("json-p3") = require("json-p3");
    environment = new library.JSONPathEnvironment({ maxRecursionDepth: MAX_DEPTH });
  }
  try {
    const compiled = environment.compile(query.trim());
    return (root) =>
      Array.from(compiled.lazyQuery(root as JSONValue), ({ value, location }) => ({ value, path: location }));
  } catch (error) {
    throw new GptserveError("invalid", `${query} is not a JSONPath query: ${messageOf(error)}`, {
      fix: "Follow RFC 9535, as in $.paths['/pets'].get or $.items[?@.id == 1].",
      cause: error,
    });
  }
}
