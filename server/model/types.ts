import type {
  ResponseFunctionToolCall,
  ResponseOutputMessage,
  ResponseReasoningItem,
} from "openai/resources/responses/responses";
import type { JsonObject, JsonSchema } from "../base/index.js";

/** OpenAI's Responses API, or chat completions. */
export type ModelApi = "responses" | "chat";

export type Effort = "none" | "minimal" | "low" | "medium" | "high" | "xhigh" | "max";

export type OutputItem = ResponseReasoningItem | ResponseOutputMessage | ResponseFunctionToolCall;

/** What a provider put on its own message, and wants back with it: reasoning, signatures and the like. */
export interface Attached {
  /** Stands for the model and endpoint that it came from. No other is sent it. */
  readonly origin: string;
  /** From chat completions: the message's further fields, and those of each of its calls. */
  readonly fields?: JsonObject;
  readonly callFields?: readonly JsonObject[];
  /** From the Responses API: the whole output. */
  readonly items?: readonly OutputItem[];
}

export interface ToolCall {
  readonly id: string;
  readonly name: string;
  /** As the model wrote them: usually JSON, but not always. */
  readonly arguments: string;
}

/** Plain JSON, because chats are stored. `images` are data URLs or web URLs. */
export type Message =
  | { readonly role: "system"; readonly text: string }
  | { readonly role: "user"; readonly text: string; readonly images?: readonly string[] }
  | {
      readonly role: "assistant";
      readonly text: string;
      readonly toolCalls: readonly ToolCall[];
      readonly attached?: Attached;
    }
  | { readonly role: "tool"; readonly text: string; readonly callId: string; readonly images?: readonly string[] };

export interface ModelFunction {
  readonly name: string;
  readonly description: string;
  readonly parameters: JsonSchema;
}

export interface ChatRequest {
  readonly model: string;
  readonly messages: readonly Message[];
  readonly functions: readonly ModelFunction[];
  readonly temperature?: number;
  readonly maxTokens?: number;
  readonly json?: boolean;
  readonly reasoning?: Effort;
}

export interface Usage {
  readonly promptTokens: number;
  readonly completionTokens: number;
  readonly totalTokens: number;
}

export interface ChatReply {
  readonly text: string;
  readonly toolCalls: readonly ToolCall[];
  readonly usage?: Usage;
  readonly cached?: boolean;
  /** To be kept with the message. */
  readonly attached?: Attached;
  /** Why the text ends early, if it does. */
  readonly cut?: string;
}

/** A tool that serves models. */
export interface Provider {
  /** Stays the same when its address changes. */
  readonly id: string;
  /** Its base URL. `again` follows a failure, after which it may have to be started anew. */
  address(again: boolean): Promise<string>;
}

export interface ChatOptions {
  readonly signal: AbortSignal;
  /** Gets each new piece of the reply's text. */
  readonly onText?: (piece: string) => void;
  /** Needed for `MODEL from PROVIDER`, unless PROVIDER is a URL. */
  readonly provider?: Provider;
  /** Where replies are kept, and for whom. Without it none is read or kept. */
  readonly cache?: { readonly dir: string; readonly owner: string };
}

export interface Models {
  /** The model for tools that name none. */
  readonly defaultModel: string;
  chat(request: ChatRequest, options: ChatOptions): Promise<ChatReply>;
  /** Whether a key or a base URL is configured, or the name is `MODEL from PROVIDER`. */
  canServe(model: string): boolean;
  list(signal: AbortSignal): Promise<string[]>;
  /** OPENAI_API_KEY and OPENAI_BASE_URL, as far as they are configured. */
  credentials(): Record<string, string>;
}
