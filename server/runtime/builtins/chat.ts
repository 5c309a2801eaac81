import { GptserveError, stringifyJson } from "../../base/index.js";
import type { Call } from "../call.js";
import { ChatFinish } from "../steps/chat.js";
import { describeChat } from "./describe.js";

export function chatCurrent(call: Call): string {
  const nearest = call.chain().findLast(({ messages }) => messages.length > 0);
  return stringifyJson(nearest ? describeChat(nearest) : {});
}

/** The conversations that wait for a tool call. One that only gathers its context is current, not history. */
export function chatHistory(call: Call): string {
  const history = call
    .chain()
    .flatMap(({ parent, role }) => (parent?.messages.length && (role === "tool" || role === "agent") ? [parent] : []))
    .map(describeChat);
  return stringifyJson(history.length > 0 ? { history } : {});
}

export function chatFinish({ args, input }: Call): never {
  throw new ChatFinish((typeof args.return === "string" && args.return) || input);
}

export function abort({ args, input }: Call): never {
  throw new GptserveError("aborted", `ABORT: ${typeof args.message === "string" ? args.message : input}`);
}
