import { GptserveError, isObject } from "../../base/index.js";
import type { Call } from "../call.js";
import { textArguments } from "./shared.js";

export async function prompt(call: Call): Promise<string> {
  const { operator } = call.services;
  if (!operator) {
    throw new GptserveError("unavailable", "sys.prompt has nobody to ask: there is no terminal", {
      fix: 'Pass the value as an argument, or use "gptserve run" on a terminal.',
    });
  }
  const { message, sensitive } = textArguments(call, "message", "sensitive");
  const given = call.args.fields ?? "";
  // A list may hold names, or objects with `name` and `sensitive`.
  const entries: unknown[] = Array.isArray(given) ? given : String(given).split(",");
  const fields = entries.map((entry) => String(isObject(entry) ? (entry.name ?? "") : entry).trim()).filter(Boolean);
  const hidden = sensitive === "true" || entries.some((entry) => isObject(entry) && entry.sensitive === true);
  const answers = await operator.ask({ message, fields, sensitive: hidden }, call.signal);
  return fields.length > 0 ? JSON.stringify(answers) : "";
}
