import type { Request, Response } from "express";
import type { Identity } from "../auth/index.js";
import { type Limits, overLimit } from "../base/index.js";
import type { SseAdapter } from "../mcp/index.js";
import type { Caller } from "../runtime/index.js";
import { readJsonBody } from "./body.js";
import type { Refusal } from "./refuse.js";
import { SseSession } from "./sse-session.js";

const RETRY_SECONDS = 30;

/** The 2024 transport: a GET of /sse opens a stream, which carries the answers to POSTs of /messages. */
export class SseTransport {
  readonly #adapter: SseAdapter;
  readonly #limits: Limits;
  readonly #sessions = new Map<string, SseSession>();

  constructor(adapter: SseAdapter, limits: Limits) {
    this.#adapter = adapter;
    this.#limits = limits;
  }

  open(response: Response, owner: { user: string; callerKey: string; postPath: string }): Refusal | undefined {
    if (response.req.method !== "GET") return onlyBy("GET", response);
    // The client left while it was being admitted, so no "close" would come to free its place.
    if (response.closed) return undefined;
    const own = [...this.#sessions.values()].filter(({ callerKey }) => callerKey === owner.callerKey);
    const isGreedy = own.length >= this.#limits.maxCallerSseSessions;
    if (isGreedy || this.#sessions.size >= this.#limits.maxSseSessions) {
      response.setHeader("retry-after", RETRY_SECONDS);
      const { message } = overLimit("This stream", isGreedy ? "maxCallerSseSessions" : "maxSseSessions", this.#limits);
      return { status: isGreedy ? 429 : 503, reason: message };
    }
    const session = new SseSession(response, owner, this.#limits);
    this.#sessions.set(session.id, session);
    response.once("close", () => this.#sessions.delete(session.id));
    return undefined;
  }

  async post(request: Request, response: Response, { user }: Identity, caller: Caller): Promise<Refusal | undefined> {
    if (request.method !== "POST") return onlyBy("POST", response);
    const read = await readJsonBody(request, this.#limits);
    if ("status" in read) return read;
    const session = this.#sessions.get(String(request.query.sessionId));
    if (session?.user !== user || session.isRetired) {
      return { status: 404, reason: "There is no such session, or it has expired. Connect to /sse again." };
    }
    await this.#adapter.handle({ request, response, body: read.body, caller }, session.channel(response));
    if (!response.headersSent) response.status(202).end();
    return undefined;
  }

  /** Ends each stream as soon as its calls are answered. */
  drain(): void {
    for (const session of this.#sessions.values()) session.retire();
  }

  /** Cancels the calls that are under way. */
  close(): Promise<void> {
    this.drain();
    return this.#adapter.close();
  }
}

function onlyBy(method: string, response: Response): Refusal {
  response.setHeader("allow", method);
  return { status: 405, reason: `This route of the old SSE transport takes only ${method}. Newer clients use /mcp.` };
}
