import type { Result } from "../features/modules/results.js";
import type { CodeTool, SettingOptions } from "../features/modules/types.js";

export type RunEvent = { readonly callId: string; readonly parentId?: string; readonly time: number } & (
  | { readonly type: "callStart"; readonly tool: string; readonly role: string; readonly input: string }
  | { readonly type: "callProgress"; readonly text: string }
  | {
      readonly type: "modelReply";
      readonly model: string;
      readonly usage?: object;
      readonly cached?: boolean;
      readonly cut?: string;
    }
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
