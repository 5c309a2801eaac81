import { shorten } from "../../base/index.js";
import type { RunEvent } from "../../runtime/index.js";
import type { CallSummary, Progress } from "./types.js";

const MOST_CALLS = 200;
const MOST_UNSAVED_EVENTS = 2000;
const LONGEST_TEXT = 4000;

/** Turns a run's events into its progress, and holds them until they are saved. */
export class Tracker {
  readonly #calls = new Map<string, CallSummary>();
  #message = "";
  #unsaved: RunEvent[] = [];

  get hasNews(): boolean {
    return this.#unsaved.length > 0;
  }

  progress(): Progress {
    return { message: this.#message, calls: [...this.#calls.values()] };
  }

  note(event: RunEvent): void {
    this.#summarise(event);
    const last = this.#unsaved.at(-1);
    if (event.type === "callProgress" && last?.type === "callProgress" && last.callId === event.callId) {
      const text = event.text.length < LONGEST_TEXT ? last.text + event.text : event.text;
      this.#unsaved[this.#unsaved.length - 1] = { ...event, text: text.slice(-LONGEST_TEXT) };
    } else if (this.#unsaved.length < MOST_UNSAVED_EVENTS) this.#unsaved.push(event);
  }

  /** Hands the unsaved events to `save`, and keeps them if it fails. */
  async flush(save: (progress: Progress, events: readonly RunEvent[]) => Promise<void>): Promise<void> {
    const events = this.#unsaved;
    this.#unsaved = [];
    try {
      await save(this.progress(), events.map(shortened));
    } catch (error) {
      this.#unsaved = [...events, ...this.#unsaved];
      throw error;
    }
  }

  /** Callers see this, so it leaves out context, filters and credentials, and all that those call. */
  #summarise(event: RunEvent): void {
    const { callId: id, parentId, time } = event;
    const call = this.#calls.get(id);
    if (event.type === "callStart") {
      if (event.role !== "tool" || (parentId && !this.#calls.has(parentId))) return;
      this.#message = `Running ${event.tool}`;
      if (this.#calls.size >= MOST_CALLS) this.#forgetOne();
      this.#calls.set(id, { id, parentId, tool: event.tool, state: "running", startedAt: time });
    } else if (!call) return;
    else if (event.type === "modelReply")
      this.#calls.set(id, { ...call, tokens: (call.tokens ?? 0) + (event.usage?.totalTokens ?? 0) });
    else if (event.type !== "callProgress")
      this.#calls.set(id, { ...call, state: event.type === "callFail" ? "failed" : "done", endedAt: time });
    else if (!parentId && event.text.trim() && event.text.endsWith("\n")) {
      const text = event.text.trim();
      this.#message = shorten(text.slice(text.lastIndexOf("\n") + 1), 200);
    }
  }

  #forgetOne(): void {
    const ended = [...this.#calls.values()].filter(({ state }) => state !== "running");
    const [oldest] = ended;
    for (const { id } of ended) if (id === oldest?.id || id.startsWith(`${oldest?.id}.`)) this.#calls.delete(id);
  }
}

function shortened(event: RunEvent): RunEvent {
  const entries = Object.entries(event).map(([key, value]) => [
    key,
    typeof value === "string" ? shorten(value, LONGEST_TEXT) : value,
  ]);
  return Object.fromEntries(entries) as RunEvent;
}
