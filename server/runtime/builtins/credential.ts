import { GptserveError } from "../../base/index.js";
import { askUser } from "../ask-user.js";
import type { Call } from "../call.js";
import { isVariableName } from "../credentials/vault/credential.js";

/** `github.com/gptscript-ai/credential`: asks for one value, and gives it as one variable. */
export async function credential(call: Call): Promise<string> {
  if (!call.services.policy.trusted && !call.providesCredential) {
    throw new GptserveError("refused", "this tool would reveal a secret", { fix: 'List it under "Credentials:".' });
  }
  const { env, message, field, sensitive } = call.args;
  if (typeof env !== "string" || !isVariableName(env)) {
    throw new GptserveError("invalid", "it is not told which variable to set", { fix: 'Add "with MY_KEY as env".' });
  }
  const name = String(field || env);
  const question = { message: String(message ?? ""), fields: [name], sensitive: String(sensitive) !== "false" };
  const answers = await askUser(call, question);
  return JSON.stringify({ env: { [env]: answers[name] ?? "" } });
}
