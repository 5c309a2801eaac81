import { type JsonObject, shorten } from "../base/index.js";
import type { RunEvent } from "../runtime/index.js";

const PAUSE_MS = 250;
const HEARTBEAT_MS = 10_000;

export interface ProgressReporter {
  readonly onEvent: (event: RunEvent) => void;
  /** A handler's own figures, which take the place of ours. */
  report(progress: number, total?: number, message?: string): void;
  stop(): void;
}

/** Turns a run's events into progress messages: a few a second at most, and one now and then when all is quiet. */
export function reportProgress(notify: (update: JsonObject) => void, isHandler: boolean): ProgressReporter {
  let count = 0;
  let reported: number | undefined;
  const send = (message: string): void => {
    if (reported === undefined) notify({ progress: ++count, message });
  };
  let latest = "";
  let unsent = false;
  let pause: NodeJS.Timeout | undefined;
  const flush = (): void => {
    pause = unsent ? setTimeout(flush, PAUSE_MS) : undefined;
    if (unsent) send(latest);
    unsent = false;
  };
  const heartbeat = setInterval(() => send(latest), HEARTBEAT_MS);
  return {
    report(progress, total, message) {
      // The protocol wants each figure to be above the last.
      if (progress <= (reported ?? (count || -1))) return;
      reported = progress;
      notify({ progress, total, message });
    },
    onEvent(event) {
      if (isHandler) return;
      if (event.type === "callStart" && event.role === "tool") latest = `Running ${event.tool}`;
      // What sub-calls print is not the caller's to see: it may be context or a credential.
      else if (event.type === "callProgress" && !event.parentId && event.text.trim()) {
        latest = shorten(event.text.trim().split("\n").at(-1) ?? "", 200);
      } else return;
      unsent = true;
      if (!pause) flush();
    },
    stop() {
      clearTimeout(pause);
      clearInterval(heartbeat);
    },
  };
}
