import { type JsonObject, stringifyJson } from "../../base/index.js";
import type { ServedTool } from "../../core/index.js";
import { displayName, linksFor, type Tool } from "../../loader/index.js";
import { offeredFunctions, TEXT_PARAMETER } from "../../runtime/index.js";

/** How a prompt tool can be given to the caller's own model. */
export interface HandOff {
  /** Why that model cannot stand in for a missing one of ours. */
  readonly obstacle?: string;
  /** The served tools that its instructions may use: the name as served, and as the instructions know it. */
  readonly tools: readonly (readonly [served: string, written: string])[];
}

const plans = new WeakMap<ServedTool, HandOff>();

/** Undefined for a tool that is no prompt. */
export function handOffOf(entry: ServedTool): HandOff | undefined {
  return plans.get(entry);
}

export function planHandOff(entry: ServedTool, served: ReadonlyMap<Tool, string>, isAllowed: boolean): void {
  const { tool } = entry;
  const needed = offeredFunctions(tool).map((offered) => offered.tool);
  const isCallable = (other: Tool): boolean => served.has(other) && other.options.expose !== "app";
  const tools = needed.filter(isCallable).map((other) => [served.get(other) ?? "", displayName(other)] as const);
  const missing = needed.find((other) => !isCallable(other));
  const obstacle = [
    !isAllowed && "--no-hand-off is set",
    tool.options.widget && "its widget shows a model's result",
    (tool.options.outputSchema || tool.options.result) && "its output has a fixed shape",
    linksFor(tool, "credential").length > 0 && "it has credentials",
    linksFor(tool, "input").length + linksFor(tool, "output").length > 0 && "it has filters",
    missing && `it uses "${displayName(missing)}", which is not served`,
  ].find((reason) => typeof reason === "string");
  plans.set(entry, { obstacle, tools });
}

/** A prompt tool as a task for the host's own model. */
export function briefing(entry: ServedTool, instructions: string, args: JsonObject): string {
  const names = (handOffOf(entry)?.tools ?? []).map(([served, written]) =>
    served === written ? served : `${served} (called "${written}" above)`,
  );
  const { [TEXT_PARAMETER]: text, ...named } = args;
  return [
    `Instructions:\n${instructions}`,
    Object.keys(named).length > 0 &&
      `Arguments, which \${name} in the instructions stands for:\n${stringifyJson(named)}`,
    text && `Input:\n${text}`,
    names.length > 0 && `Use these tools of this server as needed: ${names.join(", ")}`,
    entry.tool.settings.jsonResponse && "Answer with JSON only.",
  ]
    .filter(Boolean)
    .join("\n\n");
}
