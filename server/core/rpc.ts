import type { JsonObject } from "../base/index.js";

export const PARSE_ERROR = -32700;
export const INVALID_REQUEST = -32600;
export const INVALID_PARAMS = -32602;
/** For refusals that JSON-RPC has no code for. */
export const SERVER_ERROR = -32000;

/** Both SDKs answer a thrown error that has a numeric `code` as a protocol error. */
export class RpcError extends Error {
  readonly code: number;
  readonly data: unknown;

  constructor(code: number, message: string, data?: unknown) {
    super(message);
    this.code = code;
    this.data = data;
  }
}

export function errorMessage(code: number, message: string, id: unknown = null): JsonObject {
  return { jsonrpc: "2.0", id: typeof id === "string" || typeof id === "number" ? id : null, error: { code, message } };
}
