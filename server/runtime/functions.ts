import { basename } from "node:path";
import type { JsonObject, JsonSchema } from "../base/index.js";
import { displayName, type Link, type Tool } from "../loader/index.js";
import type { ModelFunction } from "../model/index.js";

/** Carries plain text to a prompt tool that declares no parameters. */
export const TEXT_PARAMETER = "defaultPromptParameter";

const TEXT_SCHEMA: JsonSchema = {
  type: "object",
  properties: { [TEXT_PARAMETER]: { type: "string", description: "What to ask or tell this tool, in plain words." } },
};

export interface OfferedFunction extends ModelFunction {
  readonly tool: Tool;
}

/** The schema by which a model or a host calls a tool. */
export function callSchema(tool: Tool): JsonSchema {
  const schema = tool.inputSchema();
  return tool.kind === "prompt" && Object.keys(schema.properties as JsonObject).length === 0 ? TEXT_SCHEMA : schema;
}

/** A name as upstream shows it to a model, which existing prompts rely on. */
export function functionName(name: string): string {
  const bare = basename(name)
    .replace(/\.gpt$/, "")
    .replace(/^sys\./, "");
  if (/^[A-Za-z0-9]{1,64}$/.test(bare)) return bare;
  const [first = "tool", ...rest] =
    bare
      .slice(0, 55)
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? [];
  return first + rest.map((word) => word.replace(/^./, (letter) => letter.toUpperCase())).join("");
}

export function offeredFunctions(links: readonly Link[]): OfferedFunction[] {
  const taken = new Set<string>();
  return links
    .filter(({ tool }) => tool.kind !== "bundle")
    .map(({ tool, reference }) => {
      let name = functionName(reference.alias ?? displayName(tool));
      // Calls match ignoring case, so names must differ in more than that.
      while (taken.has(name.toLowerCase())) name += "0";
      taken.add(name.toLowerCase());
      return { name, description: tool.description, parameters: callSchema(tool), tool };
    });
}
