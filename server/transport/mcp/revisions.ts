// What the SDKs also export, for code that must not load them. A test holds the two together.
import type { IncomingHttpHeaders } from "node:http";
import { isObject } from "../../base/index.js";

/** The newest first. */
export const LEGACY_REVISIONS = ["2025-11-25", "2025-06-18", "2025-03-26", "2024-11-05", "2024-10-07"];
export const MODERN_REVISION = "2026-07-28";

/** Keys of `_meta` under 2026-07-28. */
export const PROTOCOL_VERSION = "io.modelcontextprotocol/protocolVersion";
export const CLIENT_CAPABILITIES = "io.modelcontextprotocol/clientCapabilities";
export const CLIENT_INFO = "io.modelcontextprotocol/clientInfo";
export const LOG_LEVEL = "io.modelcontextprotocol/logLevel";
export const SERVER_INFO = "io.modelcontextprotocol/serverInfo";

/** The least severe first. */
export const LOG_LEVELS = ["debug", "info", "notice", "warning", "error", "critical", "alert", "emergency"];

/** Under 2026-07-28 it is "invalid params". */
export const LEGACY_RESOURCE_NOT_FOUND = -32002;

/** Any sign of 2026-07-28 or later is enough: the request is then judged by that revision's rules. */
export function claimsModern(body: unknown, headers: IncomingHttpHeaders): boolean {
  const version = String(headers["mcp-protocol-version"]);
  if (version >= MODERN_REVISION && /^\d{4}-\d\d-\d\d$/.test(version)) return true;
  const meta = isObject(body) && isObject(body.params) ? body.params._meta : undefined;
  return isObject(meta) && PROTOCOL_VERSION in meta;
}
