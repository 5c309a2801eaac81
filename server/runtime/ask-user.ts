import { GptserveError } from "../base/index.js";
import { displayName } from "../loader/index.js";
import type { Call } from "./call.js";
import type { Question } from "./types.js";

/** Asks at the terminal. Under `serve` it gives what the user has entered on our page, or throws with a link to it. */
export async function askUser(call: Call, question: Question): Promise<Record<string, string>> {
  const { operator } = call.services;
  if (!operator) throw new GptserveError("unavailable", `"${displayName(call.tool)}" has nobody to ask`);
  return operator.ask(question, call.signal);
}
