import { stringifyJson } from "../../base/index.js";
import type { Call } from "../call.js";
import { describeChat } from "./describe.js";

/** The conversations that wait for a tool call. One that only gathers its context is current, not history. */
export function chatHistory(call: Call): string {
  const history = call
    .chain()
    .flatMap(({ parent, role }) => (parent?.messages.length && (role === "tool" || role === "agent") ? [parent] : []))
    .map(describeChat);
  return stringifyJson(history.length > 0 ? { history } : {});
}
