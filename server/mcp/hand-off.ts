import { GptserveError, type JsonObject, stringifyJson } from "../base/index.js";
import { displayName, linksFor, type Tool } from "../loader/index.js";
import { offeredFunctions, TEXT_PARAMETER } from "../runtime/index.js";

/** How a prompt tool is served. */
export interface PromptPlan {
  readonly runs: "own model" | "hand-off" | "never";
  /** Why the calling model cannot stand in for a missing one. */
  readonly obstacle?: string;
  /** The served tools that its instructions may use: the name as served, and as the instructions know it. */
  readonly tools: readonly (readonly [served: string, written: string])[];
}

export function planPrompt(
  tool: Tool,
  served: ReadonlyMap<Tool, string>,
  options: { readonly handOff: boolean; readonly hasModel: (tool: Tool) => boolean },
): PromptPlan {
  const needed = offeredFunctions(tool).map((offered) => offered.tool);
  const isCallable = (other: Tool): boolean => served.has(other) && other.options.expose !== "app";
  const tools = needed.filter(isCallable).map((other) => [served.get(other) ?? "", displayName(other)] as const);
  if (options.hasModel(tool)) return { runs: "own model", tools };
  const missing = needed.find((other) => !isCallable(other));
  const obstacle = [
    !options.handOff && "--no-hand-off is set",
    tool.options.widget && "its widget shows a model's result",
    (tool.options.outputSchema || tool.options.result) && "its output has a fixed shape",
    linksFor(tool, "credential").length > 0 && "it has credentials",
    linksFor(tool, "input").length + linksFor(tool, "output").length > 0 && "it has filters",
    missing && `it uses "${displayName(missing)}", which is not served`,
  ].find((reason) => typeof reason === "string");
  return { runs: obstacle ? "never" : "hand-off", obstacle, tools };
}

export function noModelError(name: string, { obstacle }: PromptPlan): GptserveError {
  const reason = `"${name}" needs a model, and cannot be handed to the calling one because ${obstacle}`;
  return new GptserveError("unavailable", reason, { fix: "The owner must set OPENAI_API_KEY." });
}

/** A prompt tool as a task for the host's own model. */
export function briefing(tool: Tool, { tools }: PromptPlan, instructions: string, args: JsonObject): string {
  const names = tools.map(([served, written]) =>
    served === written ? served : `${served} (called "${written}" above)`,
  );
  const { [TEXT_PARAMETER]: text, ...named } = args;
  return [
    `Instructions:\n${instructions}`,
    Object.keys(named).length > 0 &&
      `Arguments, which \${name} in the instructions stands for:\n${stringifyJson(named)}`,
    text && `Input:\n${text}`,
    names.length > 0 && `Use these tools of this server as needed: ${names.join(", ")}`,
    tool.settings.jsonResponse && "Answer with JSON only.",
  ]
    .filter(Boolean)
    .join("\n\n");
}

export const HAND_OFF_NOTE =
  "This is a hand-off, not a result: the server has no model of its own, so nothing has run yet. " +
  "Carry out these instructions yourself.";
