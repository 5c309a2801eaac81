import type { Message, ToolCall } from "../../../server/model/types.js";
import { askModel, complete, newCall } from "../api.js";
import { parseArguments } from "../form/arguments.js";
import { messageOf, pretty, textOf } from "../format.js";
import type { Call } from "../types.js";

export type Item =
  | { readonly id: string; readonly kind: "user" | "assistant" | "failure"; readonly text: string }
  | { readonly id: string; readonly kind: "call"; readonly call: Call };

export interface Conversation {
  readonly messages: Message[];
  /** What widgets have told the model, by the id of their call. */
  readonly contexts: Map<string, unknown>;
}

const MAX_TURNS = 12;

/** Lets the model answer `text`, making the calls that it asks for. An item that is shown again replaces itself. */
export async function converse(
  { messages, contexts }: Conversation,
  text: string,
  show: (item: Item) => void,
  signal: AbortSignal,
): Promise<void> {
  const say = (kind: "user" | "assistant" | "failure", text: string): void =>
    show({ id: crypto.randomUUID(), kind, text });

  // Never throws: a model refuses a history in which a call has no answer.
  async function answer({ name, arguments: written }: ToolCall): Promise<string> {
    try {
      const call = newCall(name, parseArguments(written));
      show({ id: call.id, kind: "call", call });
      const done = await complete(call, signal);
      show({ id: call.id, kind: "call", call: done });
      return textOf(done.result) || pretty(done.result.structuredContent ?? "");
    } catch (error) {
      say("failure", `The model's call of ${name} was not made. ${messageOf(error)}`);
      return messageOf(error);
    }
  }

  for (const context of contexts.values()) {
    if (context != null) messages.push({ role: "user", text: `The widget now shows: ${pretty(context)}` });
  }
  contexts.clear();
  messages.push({ role: "user", text });
  say("user", text);
  try {
    for (let turn = 0; turn < MAX_TURNS; turn++) {
      const { text: words, toolCalls, attached, cut } = await askModel([...messages], signal);
      messages.push({ role: "assistant", text: words, toolCalls, attached });
      if (words) say("assistant", words);
      if (cut) say("failure", `Warning: ${cut}.`);
      if (toolCalls.length === 0) return;
      for (const call of toolCalls) messages.push({ role: "tool", callId: call.id, text: await answer(call) });
    }
    say("failure", `The model was still calling tools after ${MAX_TURNS} turns. Send a message to go on.`);
  } catch (error) {
    say("failure", signal.aborted ? "Stopped." : messageOf(error));
  }
}
