import {
  type HttpReply,
  isLoopback,
  isObject,
  isPrivateAddress,
  type JsonObject,
  type Limits,
  objectOf,
  sendHttp,
  tryParseJson,
  VERSION,
} from "../../base/index.js";

export const MODERN = "2026-07-28";
export const LEGACY = "2025-11-25";
export const CLIENT = { name: "gptserve-check", version: VERSION };

export interface Answer extends HttpReply {
  readonly result?: JsonObject;
  /** The status, with the server's own reason. */
  readonly reason: string;
}

/** Speaks MCP over plain HTTP, as the SDK's clients hide the statuses and headers that a check is about. */
export class Probe {
  #session: string | undefined;
  #id = 0;

  constructor(
    readonly url: URL,
    readonly limits: Limits,
    readonly token?: string,
  ) {}

  /** The server chooses these URLs, so a public one cannot send us to a private address. */
  get(url: string): Promise<HttpReply> {
    const { hostname, origin } = this.url;
    const isNear = isLoopback(hostname) || isPrivateAddress(hostname) || url.startsWith(`${origin}/`);
    return sendHttp({ url }, { ...this.#options(), publicOnly: !isNear });
  }

  async send(version: string, method: string, given: JsonObject = {}): Promise<Answer> {
    const _meta = {
      "io.modelcontextprotocol/protocolVersion": version,
      "io.modelcontextprotocol/clientInfo": CLIENT,
      "io.modelcontextprotocol/clientCapabilities": {},
    };
    const isModern = version === MODERN;
    const id = method.startsWith("notifications/") ? undefined : ++this.#id;
    const headers = {
      "content-type": "application/json",
      accept: "application/json, text/event-stream",
      ...(method !== "initialize" && { "mcp-protocol-version": version }),
      ...(isModern && { "mcp-method": method }),
      ...(isModern && typeof given.uri === "string" && { "mcp-name": given.uri }),
      ...(!isModern && this.#session && { "mcp-session-id": this.#session }),
      ...(this.token && { authorization: `Bearer ${this.token}` }),
    };
    const body = JSON.stringify({ jsonrpc: "2.0", id, method, params: isModern ? { ...given, _meta } : given });
    const reply = await sendHttp({ method: "POST", url: this.url.href, headers, body }, this.#options());
    if (method === "initialize") this.#session = reply.headers["mcp-session-id"]?.toString();
    const text = String(reply.body);
    const events = text.split(/\r?\n\r?\n/).map((event) => event.match(/(?<=^data:).*/gm)?.join("\n") ?? "");
    const messages = [text, ...events].map((part) => objectOf(tryParseJson(part)));
    const { result, error } = messages.find((message) => message.result ?? message.error) ?? {};
    const said = objectOf(error).message;
    const reason = `HTTP ${reply.status}${typeof said === "string" ? `: ${said}` : ""}`;
    return { ...reply, reason, result: isObject(result) ? result : undefined };
  }

  #options(): Parameters<typeof sendHttp>[1] {
    return { limits: this.limits, maxRedirects: 0, signal: AbortSignal.timeout(this.limits.checkTimeout * 1000) };
  }
}
