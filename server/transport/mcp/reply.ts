import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";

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
    if (!this.#mayStream || response.writableEnded) return;
    if (!response.headersSent) response.writeHead(200, EVENT_STREAM_HEADERS);
    response.write(frames);
  }

  send(json: string): void {
    this.#hasSent = true;
    this.write(`event: message\ndata: ${json}\n\n`);
  }

  /** Ends the answer, with its last message if it has one. A large one may come in pieces, which are not copied. */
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
}

function jsonHeaders(length: number): OutgoingHttpHeaders {
  return { "content-type": "application/json", "content-length": length };
}
