import { askUser } from "../ask-user.js";
import type { Call } from "../call.js";
import { questionOf } from "../prompt-relay.js";

export async function prompt(call: Call): Promise<string> {
  const question = questionOf(call.args);
  const answers = await askUser(call, question);
  return question.fields.length > 0 ? JSON.stringify(answers) : "";
}
