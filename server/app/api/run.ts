import { EventEmitter, on } from "node:events";
import type { Result } from "./results.js";
import type { CodeTool, SettingOptions } from "./types.js";

export type RunEvent = { readonly callId: string; readonly parentId?: string; readonly time: number } & (
  | { readonly type: "callStart"; readonly tool: string; readonly role: string; readonly input: string }
  | { readonly type: "callProgress"; readonly text: string }
  | { readonly type: "modelReply"; readonly model: string; readonly usage?: object; readonly cached?: boolean }
  | { readonly type: "callFinish"; readonly output: string }
  | { readonly type: "callFail"; readonly error: string }
);

export interface RunOptions extends SettingOptions {
  /** The tool to start with. Default: the file's first. */
  readonly subTool?: string;
  /** Tools that the file can name. */
  readonly tools?: readonly CodeTool[];
  /** Continues this chat, with the input as the user's next message. */
  readonly chat?: string;
  readonly signal?: AbortSignal;
}

export interface RunResult extends Result {
  readonly text: string;
  /** Set while a chat waits for the user. It holds the conversation so far. */
  readonly chat?: string;
}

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
