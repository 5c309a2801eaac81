// Recognises, without loading an SDK, requests that both SDKs are sure to accept. Each check may be stricter than
// theirs, never looser: what fails here goes to an SDK, which has the last word and words the refusal.
import type { IncomingHttpHeaders } from "node:http";
import { isObject, type JsonObject } from "../../base/index.js";
import {
  CLIENT_CAPABILITIES,
  CLIENT_INFO,
  LEGACY_REVISIONS,
  LOG_LEVEL,
  LOG_LEVELS,
  MODERN_REVISION,
  PROTOCOL_VERSION,
  SERVER_INFO,
} from "./revisions.js";

type Method = keyof typeof SHARED_METHODS | "initialize" | "server/discover";

export interface PlainRequest {
  readonly id: string | number;
  readonly method: Method;
  readonly params?: JsonObject & { readonly _meta?: JsonObject };
}

type Check = (value: unknown) => boolean;

/** The SDKs drop a `__proto__` key, and the parser for large integers makes it the prototype. */
const isRecord = (value: unknown): value is JsonObject =>
  isObject(value) && Object.getPrototypeOf(value) === Object.prototype && !Object.hasOwn(value, "__proto__");
const absent: Check = (value) => value === undefined;
const string: Check = (value) => typeof value === "string";
const boolean: Check = (value) => typeof value === "boolean";
const id: Check = (value) => typeof value === "string" || Number.isSafeInteger(value);
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const oneOf =
  (values: readonly unknown[]): Check =>
  (value) =>
    values.includes(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const recordOf =
  (check: Check): Check =>
  (value) =>
    isRecord(value) && Object.values(value).every(check);

/** An object with these fields, and perhaps others. */
function fields(checks: Record<string, Check>): Check {
  const entries = Object.entries(checks);
  return (value) => isRecord(value) && entries.every(([name, check]) => check(value[name]));
}

/** An object with no fields but these. */
function onlyFields(checks: Record<string, Check>): Check {
  const hasFields = fields(checks);
  return (value) => hasFields(value) && Object.keys(value as JsonObject).every((name) => Object.hasOwn(checks, name));
}

function isJson(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return typeof value !== "bigint";
  return Array.isArray(value) ? value.every(isJson) : isRecord(value) && Object.values(value).every(isJson);
}

const maybeString = optional(string);
const maybeRecord = optional(isRecord);
const icon = fields({
  src: string,
  mimeType: maybeString,
  sizes: optional(listOf(string)),
  theme: optional(oneOf(["light", "dark"])),
});
const clientInfo = fields({
  name: string,
  version: string,
  title: maybeString,
  description: maybeString,
  websiteUrl: maybeString,
  icons: optional(listOf(icon)),
});
const knownCapabilities = fields({
  experimental: optional(recordOf(isRecord)),
  extensions: optional(recordOf(isRecord)),
  sampling: optional(fields({ context: maybeRecord, tools: maybeRecord })),
  elicitation: optional(fields({ form: optional(fields({ applyDefaults: optional(boolean) })), url: maybeRecord })),
  roots: optional(fields({ listChanged: optional(boolean) })),
  tasks: absent,
});
const capabilities: Check = (value) => knownCapabilities(value) && isJson(value);

const ANY_META = { progressToken: optional(id), "io.modelcontextprotocol/related-task": absent };
const legacyMeta = optional(fields(ANY_META));
const modernMeta = fields({
  ...ANY_META,
  [PROTOCOL_VERSION]: oneOf([MODERN_REVISION]),
  [CLIENT_CAPABILITIES]: capabilities,
  [CLIENT_INFO]: optional(clientInfo),
  [LOG_LEVEL]: optional(oneOf(LOG_LEVELS)),
});

const LIST = { cursor: maybeString };
const SHARED_METHODS = {
  "tools/call": { name: string, arguments: maybeRecord },
  "tools/list": LIST,
  "prompts/list": LIST,
  "resources/list": LIST,
  "resources/templates/list": LIST,
  "resources/read": { uri: string },
};

function requests(_meta: Check, handshake: Record<string, Record<string, Check>>): Map<unknown, Check> {
  return new Map(
    Object.entries({ ...SHARED_METHODS, ...handshake }).map(([method, own]) => {
      const params = onlyFields({ ...own, _meta });
      return [
        method,
        onlyFields({
          jsonrpc: oneOf(["2.0"]),
          id,
          method: string,
          params: (value) => params(value === undefined ? {} : value),
        }),
      ];
    }),
  );
}

const LEGACY_REQUESTS = requests(legacyMeta, { initialize: { protocolVersion: string, capabilities, clientInfo } });
const MODERN_REQUESTS = requests(modernMeta, { "server/discover": {} });
const initialized = onlyFields({
  jsonrpc: oneOf(["2.0"]),
  method: oneOf(["notifications/initialized"]),
  params: optional(onlyFields({})),
});
const legacyVersion = optional(oneOf(LEGACY_REVISIONS));

export function isPlainLegacy(body: unknown, headers: IncomingHttpHeaders): body is PlainRequest {
  return (
    isObject(body) &&
    legacyVersion(headers["mcp-protocol-version"]) &&
    LEGACY_REQUESTS.get(body.method)?.(body) === true
  );
}

/** The notification that ends a 2025 handshake. */
export function isInitialized(body: unknown, headers: IncomingHttpHeaders): boolean {
  return legacyVersion(headers["mcp-protocol-version"]) && initialized(body);
}

export function isPlainModern(body: unknown, headers: IncomingHttpHeaders): body is PlainRequest {
  if (!isObject(body) || !isObject(body.params) || !MODERN_REQUESTS.get(body.method)?.(body)) return false;
  const name = body.params.name ?? body.params.uri;
  return (
    headers["mcp-protocol-version"] === MODERN_REVISION &&
    // The SDK refuses some lists of types.
    !headers["content-type"]?.includes(",") &&
    headers["mcp-method"] === body.method &&
    // A name that starts so may be in Base64.
    (name === undefined || (headers["mcp-name"] === name && !String(name).startsWith("=?")))
  );
}

/** A result of `tools/call` that the SDK for 2026-07-28 would pass on unchanged. */
export const isPlainCallResult: Check = onlyFields({
  content: listOf(onlyFields({ type: oneOf(["text"]), text: string })),
  structuredContent: () => true,
  isError: optional(boolean),
  _meta: optional(fields({ [SERVER_INFO]: absent })),
});
