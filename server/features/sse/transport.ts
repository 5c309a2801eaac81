import type { Request, Response } from "express";
import { overLimit } from "../../base/index.js";
import type { CoreSettings, Refusal } from "../../core/index.js";
import type { Caller } from "../../runtime/index.js";
import { callerKey, readJsonBody } from "../../transport/http/index.js";
import type { Endpoint } from "../../transport/mcp/index.js";
import { SseSession } from "./session.js";

const RETRY_SECONDS = 30;

/** The 2024 transport: a GET of /sse opens a stream, which carries the answers to POSTs of /messages. */
export class SseTransport {
  readonly #endpoint: Endpoint;
  readonly #settings: CoreSettings;
  readonly #sessions = new Map<string, SseSession>();

  constructor(endpoint: Endpoint, settings: CoreSettings) {
    this.#endpoint = endpoint;
    this.#settings = settings;
  }

  open(request: Request, response: Response, caller: Caller): Refusal | undefined {
    if (request.method !== "GET") return onlyBy("GET", response);
    // The client left while it was being admitted, so no "close" would come to free its place.
    if (response.closed) return undefined;
    const postPath = [request.baseUrl, "messages", request.params.secret ?? []].flat().join("/");
    const owner = { user: caller.id, callerKey: callerKey(request, caller, this.#settings), postPath };
    const own = [...this.#sessions.values()].filter((session) => session.callerKey === owner.callerKey);
    const isGreedy = own.length >= this.#settings.maxCallerSseSessions;
    if (isGreedy || this.#sessions.size >= this.#settings.maxSseSessions) {
      response.setHeader("retry-after", RETRY_SECONDS);
      const { message } = overLimit(
        "This stream",
        isGreedy ? "maxCallerSseSessions" : "maxSseSessions",
        this.#settings,
      );
      return { status: isGreedy ? 429 : 503, reason: message };
    }
    const session = new SseSession(response, owner, this.#settings);
    this.#sessions.set(session.id, session);
    response.once("close", () => this.#sessions.delete(session.id));
    return undefined;
  }

  async post(request: Request, response: Response, caller: Caller): Promise<Refusal | undefined> {
    if (request.method !== "POST") return onlyBy("POST", response);
    const read = await readJsonBody(request, this.#settings);
    if ("status" in read) return read;
    const session = this.#sessions.get(String(request.query.sessionId));
    if (session?.user !== caller.id || session.isRetired) {
      return { status: 404, reason: "There is no such session, or it has expired. Connect to /sse again." };
    }
    await this.#endpoint.handle({ request, response, body: read.body, caller }, session.channel(response));
    if (!response.headersSent) response.status(202).end();
    return undefined;
  }

  /** Ends each stream as soon as its calls are answered. */
  drain(): void {
    for (const session of this.#sessions.values()) session.retire();
  }
}

function onlyBy(method: string, response: Response): Refusal {
  response.setHeader("allow", method);
  return { status: 405, reason: `This route of the old SSE transport takes only ${method}. Newer clients use /mcp.` };
}
