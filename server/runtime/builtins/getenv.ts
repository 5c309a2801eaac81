import { GptserveError, globMatcher } from "../../base/index.js";
import type { Call } from "../call.js";
import { textArguments } from "./shared.js";
import { ambientVariables } from "./variables.js";

export function getenv(call: Call): string {
  const { name } = textArguments(call, "name");
  const { trusted, passEnv } = call.services.policy;
  if (!trusted && !passEnv.some((glob) => globMatcher(glob)(name))) {
    const fix = "The owner can list it with --pass-env.";
    throw new GptserveError("refused", `sys.getenv may not read "${name}"`, { fix });
  }
  const variables = ambientVariables(call);
  return (Object.hasOwn(variables, name) && variables[name]) || `${name} is not set or has no value`;
}
