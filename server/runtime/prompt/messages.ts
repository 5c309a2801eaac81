import { isObject, tryParseJson } from "../../base/index.js";
import type { Message } from "../../model/index.js";
import type { Call } from "../call.js";
import { forModel } from "../results/images.js";
import { TEXT_PARAMETER } from "./functions.js";

const INTERNAL_PROMPT =
  "You are one tool within a program. Apply the instructions below to the input, calling the functions that you need, " +
  "and finish each step before the next. Reply with the result alone, without describing how you got it.";

/** What the tool's author tells the model: the context, then the body. */
export function instructionsOf({ tool, context }: Call): string[] {
  return [...context, ...(tool.kind === "prompt" ? [tool.text] : [])];
}

export function systemMessages(call: Call): Message[] {
  const { internalPrompt, chat } = call.tool.settings;
  const internal = (internalPrompt ?? !chat) ? [process.env.GPTSCRIPT_INTERNAL_SYSTEM_PROMPT || INTERNAL_PROMPT] : [];
  const parts = [...internal, ...instructionsOf(call)];
  return parts.length > 0 ? [{ role: "system", text: parts.join("\n") }] : [];
}

export function userMessages({ input, tool, resumes }: Call): Message[] {
  const args = tryParseJson(input);
  if (!isObject(args)) return input || resumes ? [{ role: "user", ...forModel({ text: input }) }] : [];
  const keys = Object.keys(args);
  if (keys.length === 0 && !resumes) return [];
  const plain = keys.length === 1 ? args[TEXT_PARAMETER] : undefined;
  if (typeof plain === "string" && plain) return [{ role: "user", ...forModel({ text: plain }) }];
  // The first release's Vision tools take a picture in these arguments.
  const image = args.base64 ? `data:${args.contentType ?? "image/png"};base64,${args.base64}` : args.url;
  if (tool.settings.vision && typeof image === "string")
    return [{ role: "user", text: String(args.text ?? ""), images: [image] }];
  return [{ role: "user", text: input }];
}
