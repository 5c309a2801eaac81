import { GptserveError, globMatcher } from "../../base/index.js";
import { variableName } from "../../language/index.js";
import type { Call } from "../call.js";
import { variablesOf } from "../process/call-variables.js";
import type { Variables } from "../process/environment.js";
import { textArguments } from "./shared.js";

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

/** What a command would get, without the built-in's own arguments: `name` must not hide the variable NAME. */
export function ambientVariables(call: Call): Variables {
  const { environment } = call.services;
  const variables = variablesOf(call);
  for (const name of Object.keys(call.args)) {
    delete variables[name];
    delete variables[variableName(name)];
  }
  delete variables.GPTSCRIPT_INPUT;
  return { ...environment.forTool(call.tool), ...variables, GPTSCRIPT_TOOL_DIR: call.parent?.tool.dir ?? "" };
}
