import type { ErrorCode, JsonObject, Limits, Logger } from "../base/index.js";
import type { Output, Peer, Role, Tool } from "../loader/index.js";
import type { Message, Models, Usage } from "../model/index.js";
import type { SecretLinks } from "./credentials/vault/links.js";
import type { Overrides } from "./credentials/vault/overrides.js";
import type { Vault } from "./credentials/vault/vault.js";

export interface Caller {
  readonly id: string;
  /** The folder for this caller's files; made on first use. */
  readonly workspace: string;
  /** Whether `id` is a person's own, and not the one that all share. */
  readonly signedIn?: boolean;
  readonly scopes?: readonly string[];
  readonly locale?: string;
}

/** What callers and models may reach. */
export interface Policy {
  /** The owner is the caller, as under `run`, so no guard applies. */
  readonly trusted: boolean;
  /** Globs for variables that commands get although they are secret. */
  readonly passEnv: readonly string[];
  readonly allowExec: boolean;
  readonly allowPrivateNetwork: boolean;
  /** Our own folders, which no built-in may read, except for a workspace inside one. */
  readonly privateDirs: readonly string[];
  /** The store's, whose password is hidden like any other secret. */
  readonly databaseUrl?: string;
}

/** What `sys.prompt` asks. Without fields it is only a message. */
export interface Question {
  readonly message: string;
  readonly fields: readonly string[];
  readonly sensitive: boolean;
}

/** The person at the terminal, where there is one. */
export interface Operator {
  ask(question: Question, signal: AbortSignal): Promise<Record<string, string>>;
  /** Asked before each command, request and built-in that changes or reveals something. */
  confirm?(tool: Tool, input: string, signal: AbortSignal): Promise<boolean>;
}

/** The files that a call may touch. `toRead` and `toWrite` give the path to use, or refuse. */
export interface FileAccess {
  toRead(given: string): string;
  toWrite(given: string): string;
  /** Whether a listing may name `path`. */
  shows(path: string): boolean;
}

/** What a command's request may touch, and how it hears of progress. */
export interface RelayCall {
  readonly reach: FileAccess;
  readonly signal: AbortSignal;
  report(event: object): void;
}

export type RelayHandler = (request: unknown, call: RelayCall) => Promise<unknown>;

/** How a prompt tool's own model gets APIs' replies. Without it, the model gets their text alone. */
export interface ModelReplies {
  needsPresenting(output: Output): boolean;
  present(output: Output, run: RunRequest): Promise<string>;
  /** The tool that reads on from a text that `present` gave, if that was cut. */
  toolFor(text: string): Tool | undefined;
}

export interface RuntimeOptions {
  readonly limits: Limits;
  readonly policy: Policy;
  readonly models: Models;
  readonly vault: Vault;
  readonly overrides: Overrides;
  /** Finds a model provider, which `from` names only when it runs. */
  readonly loadTool: (reference: string, from: Tool) => Promise<Tool>;
  readonly log: Logger;
  readonly cacheDir: string;
  /** Whether model replies are kept and used again. */
  readonly cacheReplies: boolean;
  readonly operator?: Operator;
  /** How callers are asked under `serve`. */
  readonly links?: SecretLinks;
  /** Programs to put on commands' PATH beside `gptscript`: by name, the file that Node runs. */
  readonly shims?: () => Readonly<Record<string, string>>;
  /** Carries out what commands ask of us through a shim. */
  readonly relay?: RelayHandler;
  readonly modelReplies?: () => ModelReplies | undefined;
  /** Added to every process's environment. */
  readonly variables?: Readonly<Record<string, string>>;
}

/** What a tool returns; plain JSON. A failure is thrown instead. */
export interface ToolResult extends Output {
  /** Set when a chat waits for the user: `text` is then its latest message. */
  readonly chat?: ChatState;
}

/** A paused call, as plain JSON. */
export interface ChatState {
  readonly version: 1;
  /** The id of the tool that spoke last, which may be far down in nested chats. */
  readonly speaker: string;
  readonly speakerName: string;
  /** The input that the call started with. */
  readonly input: string;
  readonly messages: readonly Message[];
  /** The results so far of the last message's tool calls, while one of them is itself a paused chat. */
  readonly pending?: readonly ToolResult[];
}

export type EventDetail =
  | { readonly type: "callStart"; readonly tool: string; readonly role: Role; readonly input: string }
  /** New output: a command's, or a piece of the model's reply. */
  | { readonly type: "callProgress"; readonly text: string }
  | {
      readonly type: "modelReply";
      readonly model: string;
      readonly usage?: Usage;
      readonly cached?: boolean;
      readonly cut?: string;
    }
  | { readonly type: "callFinish"; readonly output: string }
  | { readonly type: "callFail"; readonly error: string };

export type RunEvent = EventDetail & {
  readonly callId: string;
  readonly parentId?: string;
  /** Milliseconds since 1970. */
  readonly time: number;
};

/** Plain text, the JSON text of arguments, or arguments that have passed `checkArguments` and are not checked again. */
export type Input = string | JsonObject;

export interface RunRequest {
  readonly tool: Tool;
  readonly input: Input;
  /** Continues this chat, with `input` as the user's next message. */
  readonly chat?: ChatState;
  readonly caller: Caller;
  readonly signal: AbortSignal;
  readonly onEvent?: (event: RunEvent) => void;
  readonly journal?: Journal;
  /** The MCP client that waits for this run, if one does. */
  readonly peer?: Peer;
}

/** How a step ended, as plain JSON. */
export type Outcome = { readonly value: unknown } | { readonly error: StepFailure };

export interface StepFailure {
  readonly code: ErrorCode;
  readonly message: string;
  /** The reply, when an API refused. */
  readonly output?: Output;
}

export interface Step {
  /** The same each time that a run takes the same course. */
  readonly key: string;
  /** Whether doing it twice is harmless. */
  readonly repeatable: boolean;
  readonly kind: "tool" | "model" | "state";
}

/** Remembers a run's finished steps, so that a resumed run repeats none of them. */
export interface Journal {
  readonly runId: string;
  /** The step's earlier outcome, or else that of `work`. Undefined for one that was under way and may not be repeated. */
  step(step: Step, work: () => Promise<Outcome>): Promise<Outcome | undefined>;
}
