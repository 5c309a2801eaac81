import type { Limits, Logger } from "../base/index.js";
import type { Role, Tool } from "../loader/index.js";
import type { Models, Usage } from "../model/index.js";

export interface Caller {
  readonly id: string;
  /** The folder for this caller's files; made on first use. */
  readonly workspace: string;
}

/** What callers and models may reach. */
export interface Policy {
  /** The owner is the caller, as under `run`, so no guard applies. */
  readonly trusted: boolean;
  /** Globs for variables that commands get although they are secret. */
  readonly passEnv: readonly string[];
}

export interface RuntimeOptions {
  readonly limits: Limits;
  readonly policy: Policy;
  readonly models: Models;
  readonly defaultModel: string;
  readonly log: Logger;
}

export interface Media {
  readonly mimeType: string;
  /** Base64. */
  readonly data: string;
}

/** What a tool returns; plain JSON. A failure is thrown instead. */
export interface ToolResult {
  readonly text: string;
  readonly media?: readonly Media[];
}

export type EventDetail =
  | { readonly type: "callStart"; readonly tool: string; readonly role: Role; readonly input: string }
  /** New output: a command's, or a piece of the model's reply. */
  | { readonly type: "callProgress"; readonly text: string }
  | { readonly type: "modelReply"; readonly model: string; readonly usage?: Usage }
  | { readonly type: "callFinish"; readonly output: string }
  | { readonly type: "callFail"; readonly error: string };

export type RunEvent = EventDetail & {
  readonly callId: string;
  readonly parentId?: string;
  /** Milliseconds since 1970. */
  readonly time: number;
};

export interface RunRequest {
  readonly tool: Tool;
  /** A JSON object of arguments, or plain text. */
  readonly input: string;
  readonly caller: Caller;
  readonly signal: AbortSignal;
  readonly onEvent?: (event: RunEvent) => void;
}
