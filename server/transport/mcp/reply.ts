import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { setImmediate as nextTurn } from "node:timers/promises";

/** Short enough for proxies that drop a silent connection. */
const HEARTBEAT_MS = 10_000;

/** With what keeps proxies from buffering. */
export const EVENT_STREAM_HEADERS = {
  "content-type": "text/event-stream",
  "cache-control": "no-cache, no-transform",
  "x-accel-buffering": "no",
};

/** The answer to one POST. It is plain JSON, unless something must be sent first or the wait is long: then it streams. */
export class Reply {
  readonly #response: ServerResponse;
  readonly #mayStream: boolean;
  readonly #mustStream: boolean;
  readonly #heartbeat: NodeJS.Timeout | undefined;
  #hasSent = false;
  #isFinishing = false;

  constructor(request: IncomingMessage, response: ServerResponse) {
    const accept = request.headers.accept ?? "";
    this.#response = response;
    this.#mayStream = accept.includes("text/event-stream");
    this.#mustStream = this.#mayStream && !/application\/json|\*\/\*/.test(accept);
    if (!this.#mayStream) return;
    this.#heartbeat = setInterval(() => this.write(": heartbeat\n\n"), HEARTBEAT_MS);
    response.once("close", () => clearInterval(this.#heartbeat));
  }

  /** Calls `listener` if the caller hangs up before the answer is complete. */
  onAbandon(listener: () => void): void {
    if (this.#response.destroyed) listener();
    else this.#response.once("close", () => this.#response.writableEnded || listener());
  }

  /** Writes event-stream text, which a caller that takes only JSON does not get. */
  write(frames: string | Uint8Array): void {
    const response = this.#response;
    if (!this.#mayStream || this.#isFinishing || response.writableEnded) return;
    if (!response.headersSent) response.writeHead(200, EVENT_STREAM_HEADERS);
    response.write(frames);
  }

  send(json: string): void {
    this.#hasSent = true;
    this.write(`event: message\ndata: ${json}\n\n`);
  }

  /** Ends the answer, with its last message if it has one. Buffers are sent in a row, without being copied. */
  finish(status: number, json?: string | readonly Buffer[]): void {
    const response = this.#response;
    clearInterval(this.#heartbeat);
    if (response.writableEnded) return;
    // An earlier message has settled the status, even for a caller who did not get it.
    const code = this.#hasSent ? 200 : status;
    if (json !== undefined && (response.headersSent || (this.#mustStream && code === 200))) {
      this.send(typeof json === "string" ? json : json.join(""));
    }
    if (response.headersSent) response.end();
    else if (json === undefined) response.writeHead(code).end();
    else if (typeof json === "string") response.writeHead(code, jsonHeaders(Buffer.byteLength(json))).end(json);
    else {
      response.writeHead(code, jsonHeaders(json.reduce((size, piece) => size + piece.length, 0)));
      for (const piece of json) response.write(piece);
      response.end();
    }
  }

  /** Ends the answer with a message too large to hold at once. Each piece waits for the caller to take the last. */
  async finishInPieces(json: Iterable<string>): Promise<void> {
    const response = this.#response;
    clearInterval(this.#heartbeat);
    if (response.writableEnded) return;
    const isEvent = response.headersSent || this.#mustStream;
    if (isEvent) this.write("event: message\ndata: ");
    else response.writeHead(200, { "content-type": "application/json" });
    // A late notification must not land inside the message.
    this.#isFinishing = true;
    async function* paced(): AsyncIterable<string> {
      for (const piece of json) yield await nextTurn(piece);
      if (isEvent) yield "\n\n";
    }
    // It fails only when the caller hangs up.
    await pipeline(paced, response).catch(() => {});
  }
}

function jsonHeaders(length: number): OutgoingHttpHeaders {
  return { "content-type": "application/json", "content-length": length };
}
