import { variableName } from "../../language/index.js";
import type { Call } from "../call.js";
import type { Variables } from "../environment.js";

/** What a command would get, without the built-in's own arguments: `name` must not hide the variable NAME. */
export function ambientVariables(call: Call): Variables {
  const { environment } = call.services;
  const variables = environment.forCall(call);
  for (const name of Object.keys(call.args)) {
    delete variables[name];
    delete variables[variableName(name)];
  }
  delete variables.GPTSCRIPT_INPUT;
  return { ...environment.forTool(call.tool), ...variables, GPTSCRIPT_TOOL_DIR: call.parent?.tool.dir ?? "" };
}
