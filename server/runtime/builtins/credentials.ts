import { GptserveError } from "../../base/index.js";
import type { Call } from "../call.js";
import { askUser } from "../credentials/ask-user.js";
import { questionOf } from "../credentials/prompt-relay.js";
import { isVariableName } from "../credentials/vault/credential.js";

export async function prompt(call: Call): Promise<string> {
  const question = questionOf(call.args);
  const answers = await askUser(call, question);
  return question.fields.length > 0 ? JSON.stringify(answers) : "";
}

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

export function modelProviderCredential({ services, role }: Call): string {
  if (!services.policy.trusted && role !== "credential") {
    const fix = 'List it under "Credentials:".';
    throw new GptserveError("refused", "sys.model.provider.credential would reveal the model's key", { fix });
  }
  return JSON.stringify({ env: services.models.credentials(), ephemeral: true });
}
