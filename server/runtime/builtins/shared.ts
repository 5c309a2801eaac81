import { codeOf, GptserveError, isObject, messageOf, stringifyJson, tryParseJson } from "../../base/index.js";
import type { Call } from "../call.js";
import type { ToolResult } from "../types.js";

export type BuiltinResult = ToolResult | string;
export type Builtin = (call: Call) => Promise<BuiltinResult> | BuiltinResult;

/** The named arguments as text, empty where not given. */
export function textArguments<Name extends string>(call: Call, ...names: Name[]): Record<Name, string> {
  const args = call.input.trim() ? tryParseJson(call.input) : {};
  if (!isObject(args)) {
    const fix = `Send a JSON object with ${names.join(", ")}.`;
    throw new GptserveError("invalid", `the arguments of ${call.tool.name} could not be read`, { fix });
  }
  const text = (value: unknown): string => (typeof value === "string" ? value : stringifyJson(value));
  return Object.fromEntries(names.map((name) => [name, text(args[name] ?? "")])) as Record<Name, string>;
}

/** As upstream does, turns a file or network failure into a result. Refusals, limits and cancelling stay errors. */
export async function attempt(
  call: Call,
  failure: string,
  work: () => Promise<BuiltinResult> | BuiltinResult,
): Promise<BuiltinResult> {
  try {
    return await work();
  } catch (error) {
    call.signal.throwIfAborted();
    if (error instanceof GptserveError) {
      if (error.code === "refused" || error.code === "limit") throw error;
      return `${failure}: ${error.message}`;
    }
    // The rest of a system error's message holds the server's own path.
    const reason = /^E[A-Z]+: ([^,]+)/.exec(messageOf(error))?.[1] ?? codeOf(error);
    if (!reason) throw error;
    return `${failure}: ${reason}`;
  }
}
