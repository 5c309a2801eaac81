import { randomUUID } from "node:crypto";
import type { ServerResponse } from "node:http";
import { type Limits, LONGEST_TIMER } from "../../base/index.js";
import { openEventStream, type SendEvent } from "../../transport/http/index.js";
import type { Channel } from "../../transport/mcp/index.js";

/** One client's stream. It ends when it has been idle too long, or is too old, but never in the middle of a call. */
export class SseSession {
  readonly id = randomUUID();
  readonly user: string;
  readonly callerKey: string;
  readonly #stream: ServerResponse;
  readonly #send: SendEvent;
  readonly #idle: NodeJS.Timeout;
  /** For each POST that awaits its answer, what to call if the stream is lost. */
  readonly #pending = new Set<(() => void)[]>();
  #isRetired = false;

  constructor(stream: ServerResponse, owner: { user: string; callerKey: string; postPath: string }, limits: Limits) {
    this.user = owner.user;
    this.callerKey = owner.callerKey;
    this.#stream = stream;
    this.#send = openEventStream(stream);
    this.#idle = after(limits.sseIdleTimeout, () => this.#pending.size === 0 && this.retire());
    const age = after(limits.maxSseAge, () => this.retire());
    stream.once("close", () => {
      this.#isRetired = true;
      clearTimeout(this.#idle);
      clearTimeout(age);
      for (const listener of [...this.#pending].flat()) listener();
    });
    this.#send(`${owner.postPath}?sessionId=${this.id}`, { event: "endpoint" });
  }

  get isRetired(): boolean {
    return this.#isRetired;
  }

  /** Takes no more messages, and ends the stream once those under way are answered. */
  retire(): void {
    this.#isRetired = true;
    if (this.#pending.size > 0) return;
    this.#stream.end();
    // A client that does not read would otherwise keep its place for ever.
    after(5, () => this.#stream.closed || this.#stream.destroy()).unref();
  }

  /** Answers go on the stream; only a refusal of the POST itself goes to `post`. */
  channel(post: ServerResponse): Channel {
    const listeners: (() => void)[] = [];
    this.#pending.add(listeners);
    const send = (json: string): void => this.#send(json, { event: "message" });
    const finish = (status: number, json?: string): void => {
      if (status !== 200) post.writeHead(status, { "content-type": "application/json" }).end(json);
      else if (json !== undefined) send(json);
      this.#pending.delete(listeners);
      if (this.#isRetired) this.retire();
      else this.#idle.refresh();
    };
    const onAbandon = (listener: () => void): void =>
      void (this.#stream.closed ? listener() : listeners.push(listener));
    return { sessionId: this.id, answers: { send, finish, onAbandon } };
  }
}

function after(seconds: number, action: () => unknown): NodeJS.Timeout {
  return setTimeout(action, Math.min(seconds * 1000, LONGEST_TIMER));
}
