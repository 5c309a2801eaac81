import { GptserveError, type JsonObject, stringifyJson } from "../../base/index.js";
import type { Reference } from "../../language/index.js";
import { displayName, parameterNames, type Tool } from "../../loader/index.js";
import { argumentsIn, type Call } from "../call.js";

/** The arguments that `REF with …` gives to `target`. In a chat, those of the first message stay available. */
export function boundArguments(call: Call, target: Tool, { bindings, text }: Reference): JsonObject {
  const available = { ...argumentsIn(call.resumes?.input ?? ""), ...call.args };
  if (bindings === "*") return available;
  const parameters = parameterNames(target);
  if (!bindings || parameters.length === 0) return {};
  const find = (names: string[], wanted: string): string | undefined =>
    names.includes(wanted) ? wanted : names.find((name) => name.toLowerCase() === wanted.toLowerCase());
  const entries = bindings.map(({ value, variable, name }) => {
    const parameter = name ? find(parameters, name) : parameters.length === 1 && parameters[0];
    if (parameter) return [parameter, variable ? available[find(Object.keys(available), variable) ?? ""] : value];
    throw new GptserveError(
      "invalid",
      `"${text}" does not say which parameter of "${displayName(target)}" gets ${value}`,
      {
        at: call.tool.at(),
        fix: `Write "as" and one of: ${parameters.join(", ")}.`,
      },
    );
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

export function boundInput(call: Call, target: Tool, reference: Reference): string {
  if (reference.bindings === "*") return call.input;
  const args = boundArguments(call, target, reference);
  return Object.keys(args).length > 0 ? stringifyJson(args) : "";
}
