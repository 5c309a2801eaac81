import { shorten } from "../base/index.js";
import type { RunEvent } from "../runtime/index.js";

const PAUSE_MS = 250;
const HEARTBEAT_MS = 10_000;

export interface ProgressReporter {
  readonly onEvent: (event: RunEvent) => void;
  stop(): void;
}

/** Turns a run's events into progress messages: a few a second at most, and one now and then when all is quiet. */
export function reportProgress(send: (progress: number, message: string) => void): ProgressReporter {
  let count = 0;
  let latest = "";
  let unsent = false;
  let pause: NodeJS.Timeout | undefined;
  const flush = (): void => {
    pause = unsent ? setTimeout(flush, PAUSE_MS) : undefined;
    if (unsent) send(++count, latest);
    unsent = false;
  };
  const heartbeat = setInterval(() => send(++count, latest), HEARTBEAT_MS);
  return {
    onEvent(event) {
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
