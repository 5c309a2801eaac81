import { EventEmitter, on } from "node:events";
import type { RunEvent, RunOptions, RunResult } from "./run-types.js";

export interface Run extends Promise<RunResult>, AsyncIterable<RunEvent> {}

/** Runs a tool as its owner. The events can be iterated once, and leaving that loop does not end the run. */
export function run(file: string, input: string | object = "", options: RunOptions = {}): Run {
  const emitter = new EventEmitter();
  const events = on(emitter, "event", { close: ["end"] });
  const result = import("./run-file.js")
    .then(({ runFile }) => runFile(file, input, options, (event) => void emitter.emit("event", event)))
    .finally(() => emitter.emit("end"));
  return Object.assign(result, {
    async *[Symbol.asyncIterator](): AsyncGenerator<RunEvent> {
      // The loop reports a failure, after the events that led to it.
      result.catch(() => {});
      for await (const [event] of events) yield event;
      await result;
    },
  });
}
