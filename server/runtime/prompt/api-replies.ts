import type { Call } from "../call.js";
import { journalled } from "../steps/journal.js";
import type { ToolResult } from "../types.js";
import { callSchema, type OfferedFunction } from "./functions.js";

/** Results as the call's model gets them: an API's reply with its useful headers, and a cut one with the way on. */
export async function presentReplies(call: Call, results: readonly ToolResult[]): Promise<ToolResult[]> {
  const replies = call.services.modelReplies?.();
  const presented: ToolResult[] = [];
  for (const result of results) {
    if (!replies?.needsPresenting(result)) presented.push(result);
    else {
      // A resumed run must show its model the id that it showed before.
      const step = { key: call.nextKey("reply"), kind: "state", repeatable: true } as const;
      const present = (): Promise<string> => replies.present(call.secrets.hideInResult(result), call.run);
      presented.push({ text: await journalled(call, step, "a reply", present), media: result.media });
    }
  }
  return presented;
}

/** Adds the function that reads on in a cut reply, once the conversation holds one. */
export function withReplyReader(call: Call, offered: readonly OfferedFunction[]): readonly OfferedFunction[] {
  const replies = call.services.modelReplies?.();
  for (const { role, text } of call.messages) {
    const tool = role === "tool" && replies?.toolFor(text);
    if (tool)
      return [...offered, { name: tool.name, description: tool.description, parameters: callSchema(tool), tool }];
  }
  return offered;
}
