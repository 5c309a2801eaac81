import { setTimeout as sleep } from "node:timers/promises";
import type { Request, Response } from "express";
import { type Limits, overLimit } from "../../base/index.js";
import type { Refusal } from "../../core/index.js";
import type { RunEvent } from "../../runtime/index.js";
import { openEventStream } from "../../transport/http/index.js";
import type { RunTable } from "./table.js";
import { hasEnded } from "./types.js";

const POLL_MS = 250;

/** The id of the last event. A browser that reconnects with it is told to stop. */
const END = "end";
export const UNKNOWN_RUN: Refusal = { status: 404, reason: "There is no such run, or it has expired." };

/** The owner has no `user`, and sees every run in full. */
interface Reader {
  readonly user?: string;
  readonly callerKey: string;
}

/** Streams runs' events. They are read from the store, so any replica can serve any run. */
export class RunStreams {
  readonly #runs: RunTable;
  readonly #limits: Limits;
  readonly #open = new Map<Response, string>();

  constructor(runs: RunTable, limits: Limits) {
    this.#runs = runs;
    this.#limits = limits;
  }

  async open(request: Request, response: Response, { user, callerKey }: Reader): Promise<Refusal | undefined> {
    const id = String(request.params.runId);
    const run = await this.#runs.get(id);
    if (!run || (user !== undefined && run.user !== user)) return UNKNOWN_RUN;
    const last = request.get("last-event-id");
    if (last === END) return void response.status(204).end();
    if (last && !/^\d{1,15}$/.test(last)) return { status: 400, reason: "Last-Event-ID is not an id of this stream." };
    const refusal = this.#refusalFor(callerKey);
    if (refusal) response.setHeader("retry-after", 30);
    if (refusal || response.closed) return refusal;
    this.#open.set(response, callerKey);
    try {
      await this.#follow(id, response, last ? Number(last) : -1, user === undefined ? (event) => event : callersView());
    } finally {
      this.#open.delete(response);
    }
    return void response.end();
  }

  /** Readers come back with Last-Event-ID. */
  close(): void {
    for (const response of this.#open.keys()) response.end();
  }

  #refusalFor(callerKey: string): Refusal | undefined {
    const limits = this.#limits;
    if ([...this.#open.values()].filter((key) => key === callerKey).length >= limits.maxCallerRunStreams)
      return { status: 429, reason: overLimit("This stream", "maxCallerRunStreams", limits).message };
    if (this.#open.size >= limits.maxRunStreams)
      return { status: 503, reason: overLimit("This stream", "maxRunStreams", limits).message };
    return undefined;
  }

  async #follow(id: string, response: Response, seen: number, view: View): Promise<void> {
    const send = openEventStream(response);
    // From the start even when resuming, as only a call's first event says whether its text may be shown.
    let position = -1;
    while (!response.closed && !response.writableEnded) {
      // The status first, so that no event can arrive between the last read and the end.
      const run = await this.#runs.get(id);
      if (!run) return;
      const events = await this.#runs.events(id, position);
      for (const { seq, event } of events) {
        const shown = view(event);
        if (shown && seq > seen) send(JSON.stringify(shown), { id: seq });
        position = seq;
      }
      const { status, result } = run;
      if (!hasEnded(status)) await sleep(POLL_MS);
      else if (events.length === 0) return send(JSON.stringify({ type: "end", status, result }), { id: END });
    }
  }
}

type View = (event: RunEvent) => RunEvent | undefined;

/** Keeps the call tree whole, but without the text of contexts, filters, credentials and all that they call. */
function callersView(): View {
  const visible = new Set<string>();
  return (event) => {
    const { callId, parentId } = event;
    if (event.type === "callStart") {
      if (event.role === "tool" && (!parentId || visible.has(parentId))) visible.add(callId);
      else visible.delete(callId);
    }
    if (visible.has(callId)) return event;
    switch (event.type) {
      case "callStart":
        return { ...event, input: "" };
      case "callFinish":
        return { ...event, output: "" };
      case "callFail":
        return { ...event, error: "" };
      case "modelReply":
        return event;
      default:
        return undefined;
    }
  };
}
