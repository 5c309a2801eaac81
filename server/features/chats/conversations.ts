import { randomBytes } from "node:crypto";
import { GptserveError, type JsonObject, type JsonSchema, type Limits, stringifyJson } from "../../base/index.js";
import type { CallResult } from "../../core/index.js";
import { parameterNames, type Tool } from "../../loader/index.js";
import { type ChatState, checkArguments, type RunRequest, type Runtime } from "../../runtime/index.js";
import type { Records, Store } from "../../store/index.js";

/** A chat's parameters belong to its first message, so the schema can require none of them. */
export function conversationSchema(tool: Tool): JsonSchema {
  const message = { type: "string", description: "What the user says." };
  const conversationId = {
    type: "string",
    description: "From the previous result, to continue. Leave it out to start anew.",
  };
  return { type: "object", properties: { message, ...(tool.inputSchema().properties as JsonObject), conversationId } };
}

type Turn = Omit<RunRequest, "input" | "chat">;

/** Chats over MCP. The state between turns is stored under the caller, the tool and an id that cannot be guessed. */
export class Conversations {
  readonly #runtime: Runtime;
  readonly #store: Store;
  readonly #states: Records<ChatState>;
  readonly #limits: Limits;
  readonly #busy = new Set<string>();

  constructor(runtime: Runtime, store: Store, limits: Limits) {
    this.#runtime = runtime;
    this.#store = store;
    this.#states = store.records("chat");
    this.#limits = limits;
  }

  async take(name: string, turn: Turn, { conversationId, ...args }: JsonObject): Promise<CallResult> {
    for (const [key, value] of Object.entries({ conversationId, message: args.message })) {
      const isOurs = !parameterNames(turn.tool).includes(key);
      if (isOurs && typeof (value ?? "") !== "string") throw new GptserveError("invalid", `"${key}" must be a string`);
    }
    const id = (conversationId as string | undefined) || `chat_${randomBytes(16).toString("base64url")}`;
    const key = JSON.stringify([turn.caller.id, name, id]);
    if (this.#busy.has(key))
      throw new GptserveError("refused", "this conversation is still answering its last message");
    const answer = async (): Promise<CallResult> => {
      const chat = conversationId ? await this.#stateAtStart(key, turn) : undefined;
      const result = await this.#runtime.run({ ...turn, chat, input: inputOf(turn.tool, args, !chat) });
      if (result.chat) await this.#states.set(key, result.chat, this.#limits.chatExpiry);
      else if (chat) await this.#states.take(key);
      const next = result.chat
        ? `To continue, call ${name} again with conversationId "${id}" and the user's reply as message.`
        : "This conversation has ended.";
      const content = [result.text, next].map((text) => ({ type: "text", text }));
      return { content, structuredContent: { conversationId: id, message: result.text, done: !result.chat } };
    };
    this.#busy.add(key);
    try {
      return await (conversationId ? this.#store.exclusively(`chat ${key}`, answer, turn.signal) : answer());
    } finally {
      this.#busy.delete(key);
    }
  }

  /** A resumed turn must start from the same state, although it may already have stored the next. */
  async #stateAtStart(key: string, { journal }: Turn): Promise<ChatState> {
    const load = async (): Promise<{ value: ChatState }> => ({ value: await this.#stateOf(key) });
    const outcome = await (journal ? journal.step({ key: "chat", kind: "state", repeatable: true }, load) : load());
    return (outcome as { value: ChatState }).value;
  }

  async #stateOf(key: string): Promise<ChatState> {
    const state = await this.#states.get(key);
    if (state) return state;
    const fix = "Leave out conversationId to start a new one.";
    throw new GptserveError("not_found", "there is no such conversation: it may have ended or expired", { fix });
  }
}

function inputOf(tool: Tool, given: JsonObject, isFirst: boolean): string {
  const args = isFirst ? checkArguments(tool, given) : given;
  const declared = parameterNames(tool).filter((name) => args[name] !== undefined);
  const isPlain = declared.length === 0 || (!isFirst && declared.join() === "message");
  if (isPlain) return String(args.message ?? "");
  return stringifyJson(Object.fromEntries([...declared, "message"].map((name) => [name, args[name]])));
}
