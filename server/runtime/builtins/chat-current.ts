import { stringifyJson } from "../../base/index.js";
import type { Call } from "../call.js";
import { describeChat } from "./describe.js";

export function chatCurrent(call: Call): string {
  const nearest = call.chain().findLast(({ messages }) => messages.length > 0);
  return stringifyJson(nearest ? describeChat(nearest) : {});
}
