import { oneLine, shorten } from "../../base/index.js";
import type { RunEvent } from "../../runtime/index.js";
import { terminalSafe } from "./output.js";

/** Shows on standard error what a run is doing. */
export interface Progress {
  show(event: RunEvent): void;
  /** Keeps off the screen while something else uses it. */
  hiddenDuring<T>(work: () => Promise<T>): Promise<T>;
  /** Ends the display of one turn. */
  finish(): void;
}

export const noProgress: Progress = { show() {}, hiddenDuring: (work) => work(), finish() {} };

export function seconds(milliseconds: number): string {
  return `${(milliseconds / 1000).toFixed(milliseconds < 1000 ? 2 : 1)} s`;
}

/** A line without an end is printed once it is this long. */
const LONGEST_LINE = 4096;

/** A line for each thing that happens, for logs and pipes. `inFull` adds results, and shortens nothing. */
export function plainProgress(inFull: boolean): Progress {
  const calls = new Map<string, { name: string; start: number; unfinished: string }>();
  const brief = (text: string): string => oneLine(inFull ? text : shorten(text, 200));
  const show = (event: RunEvent): void => {
    if (event.type === "callStart") calls.set(event.callId, { name: event.tool, start: event.time, unfinished: "" });
    const call = calls.get(event.callId);
    if (!call) return;
    const print = (text: string): void => console.error(`[${oneLine(call.name)}] ${terminalSafe(text)}`.trimEnd());
    if (event.type === "callProgress") {
      const lines = (call.unfinished + event.text).split("\n");
      call.unfinished = (lines.at(-1) ?? "").length < LONGEST_LINE ? (lines.pop() ?? "") : "";
      for (const line of lines) print(line);
      return;
    }
    if (call.unfinished) print(call.unfinished);
    call.unfinished = "";
    if (event.type === "callStart") print(`started ${brief(event.input)}`);
    else if (event.type === "modelReply") {
      print(
        `${event.model} replied${event.cached ? ", cached" : event.usage ? `, ${event.usage.totalTokens} tokens` : ""}`,
      );
    } else {
      const took = seconds(event.time - call.start);
      if (event.type === "callFail") print(`failed after ${took}: ${brief(event.error)}`);
      else print(`done in ${took}${inFull ? `: ${brief(event.output)}` : ""}`);
      calls.delete(event.callId);
    }
  };
  return { ...noProgress, show };
}
