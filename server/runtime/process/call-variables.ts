import { existsSync, mkdirSync } from "node:fs";
import { type JsonObject, type Problem, stringifyJson } from "../../base/index.js";
import { variableName } from "../../language/index.js";
import { displayName, parameterNames, type Tool } from "../../loader/index.js";
import type { Call } from "../call.js";
import type { Variables } from "./environment.js";
import { isSecretVariable, isSystemVariable } from "./variable-names.js";

/** All variables of a process that runs for this call. */
export function variablesOf(call: Call): Variables {
  const { environment } = call.services;
  const { workspace, id, locale } = call.run.caller;
  if (!existsSync(workspace)) mkdirSync(workspace, { recursive: true, mode: 0o700 });
  const { input, args } = visibleInput(call);
  const variables = environment.forTool(call.tool);
  for (const [name, value] of Object.entries(args)) {
    if (value === null) continue;
    for (const variable of new Set([variableName(name), name])) {
      const guarded = isSystemVariable(variable) || (isSecretVariable(variable) && environment.inherits(variable));
      if (guarded || !/^\w+$/.test(variable)) continue;
      variables[variable] = typeof value === "string" ? value : stringifyJson(value);
    }
  }
  return Object.assign(variables, call.credentials, {
    GPTSERVE_USER: id,
    ...(call.run.journal && { GPTSERVE_RUN_ID: call.run.journal.runId }),
    ...(locale && { GPTSERVE_LOCALE: locale }),
    GPTSCRIPT_CONTEXT: call.context.join("\n").trimEnd(),
    GPTSCRIPT_INPUT: input,
    GPTSCRIPT_WORKSPACE_DIR: workspace,
  });
}

/** The input that a process may see: from a stranger or a model, only the declared parameters. */
export function visibleInput(call: Call): { input: string; args: JsonObject } {
  const given = call.args;
  if (call.services.policy.trusted || Object.keys(given).length === 0) return { input: call.input, args: given };
  const accepted = call.accepted();
  const kept = Object.entries(given).filter(([name, value]) => accepted.includes(name) && value !== null);
  const args = Object.fromEntries(kept);
  return { input: stringifyJson(args), args };
}

/** Warns of parameters whose upper-case variable a script would expect in vain. */
export function shadowedParameters(tool: Tool): Problem[] {
  if (tool.kind !== "command") return [];
  return parameterNames(tool)
    .filter((name) => isSystemVariable(variableName(name)))
    .map((name) => ({
      severity: "warning",
      message: `the parameter "${name}" of "${displayName(tool)}" does not set the system's ${variableName(name)}`,
      at: tool.at(),
      fix: isSystemVariable(name) ? "Read it from GPTSCRIPT_INPUT, or rename it." : `Read it as $${name}.`,
    }));
}
