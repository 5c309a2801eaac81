import { GptserveError, type JsonObject, stringifyJson } from "../../base/index.js";
import { type App, lacksModel, type Parts, type Prompt, type ServedTool } from "../../core/index.js";
import type { Tool } from "../../loader/index.js";
import { callSchema, kindOf, type RunRequest } from "../../runtime/index.js";
import type { Settings } from "../settings.js";
import { briefing, handOffOf, planHandOff } from "./hand-off.js";

const HAND_OFF_NOTE =
  "This is a hand-off, not a result: the server has no model of its own, so nothing has run yet. " +
  "Carry out these instructions yourself.";

/** Each prompt tool is also an MCP prompt. Where the server has no model, its call is handed to the caller's. */
export function setup(app: App<Settings>): Parts {
  const brief = async (
    entry: ServedTool,
    args: JsonObject,
    from: Omit<RunRequest, "tool" | "input">,
  ): Promise<string> =>
    briefing(entry, await app.runtime.instructions({ ...from, tool: entry.tool, input: stringifyJson(args) }), args);
  const promptTools = (): ServedTool[] => [...app.catalog.entries.values()].filter(handOffOf);
  return {
    catalog({ entries }) {
      const served = new Map([...entries].map(([name, { tool }]) => [tool, name]));
      for (const entry of entries.values()) {
        if (!kindOf(entry.tool).usesModel) continue;
        planHandOff(entry, served, app.settings.handOff);
        if (lacksModel(app, entry.tool)) entry.yields = "instructions";
      }
    },
    around(entry) {
      if (entry.yields !== "instructions") return undefined;
      const obstacle = handOffOf(entry)?.obstacle;
      const reason = `"${entry.definition.name}" needs a model, and cannot be handed to the calling one because ${obstacle}`;
      return async ({ args, ...from }) => {
        if (obstacle) throw new GptserveError("unavailable", reason, { fix: "The owner must set OPENAI_API_KEY." });
        return { content: [{ type: "text", text: `${HAND_OFF_NOTE}\n\n${await brief(entry, args, from)}` }] };
      };
    },
    prompts: () =>
      promptTools().map((entry) => ({
        name: entry.definition.name,
        title: entry.definition.title,
        description: entry.definition.description,
        arguments: argumentsOf(entry.tool),
        access: entry.access,
        get: async (args, context) => ({
          messages: [{ role: "user", content: { type: "text", text: await brief(entry, args, context) } }],
        }),
      })),
    notes() {
      const modelless = promptTools().filter(({ yields }) => yields === "instructions");
      const plans = modelless.map((entry) => ({ name: entry.definition.name, ...handOffOf(entry) }));
      const handed = plans.flatMap(({ name, obstacle }) => (obstacle ? [] : name)).join(", ");
      return [
        ...(handed
          ? [`No model is configured, so these hand their instructions off to the calling model: ${handed}`]
          : []),
        ...plans.flatMap(({ name, obstacle }) => (obstacle ? `${name} needs OPENAI_API_KEY: ${obstacle}` : [])),
      ];
    },
  };
}

function argumentsOf(tool: Tool): Prompt["arguments"] {
  const schema = callSchema(tool) as { properties: Record<string, { description?: string }>; required?: string[] };
  return Object.entries(schema.properties).map(([name, { description }]) => ({
    name,
    description,
    required: schema.required?.includes(name) ?? false,
  }));
}
