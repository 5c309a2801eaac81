import { GptserveError, type JsonSchema } from "../../base/index.js";
import { displayName, type Link, linksFor, parameterNames, type Tool } from "../../loader/index.js";
import type { ModelFunction } from "../../model/index.js";
import { hasBody, takesWords } from "../kinds/shape.js";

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
  return takesWords(tool) && parameterNames(tool).length === 0 ? TEXT_SCHEMA : tool.inputSchema();
}

/** A name as upstream shows it to a model, which existing prompts rely on. */
export function functionName(name: string): string {
  const last =
    name
      .replace(/(?<=[^/]{3})\/tool\.gpt$|\/+$/, "")
      .split("/")
      .at(-1) ?? "";
  const bare = last.replace(/\.gpt$/, "").replace(/^sys\./, "");
  if (/^[A-Za-z0-9]{1,64}$/.test(bare)) return bare;
  const [first = "tool", ...rest] =
    bare
      .slice(0, 55)
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? [];
  return first + rest.map((word) => word.replace(/^./, (letter) => letter.toUpperCase())).join("");
}

function nameOf({ tool, reference }: Link): string {
  // In an operation's id, such as "repos/get", what precedes a slash is no folder.
  const own = tool.kind === "operation" ? tool.name.replaceAll("/", "_") : tool.name;
  return functionName(reference.alias ?? (own || reference.target));
}

function agentNameOf(link: Link): string {
  const name = nameOf(link);
  return link.reference.alias ? name : name.replace(/(?<=.)Agent$/, "").replace(/(?<=.)Assistant$/, "");
}

/** What `tool`'s model may call: its tools, its agents and, for a chat, the other agents of its group. */
export function offeredFunctions(tool: Tool, group: readonly Link[] = []): OfferedFunction[] {
  const peers = tool.settings.chat ? group.filter((link) => link.tool !== tool) : [];
  const candidates = [
    ...linksFor(tool, "tool").map((link) => [nameOf(link), link.tool] as const),
    ...[...linksFor(tool, "agent"), ...peers].map((link) => [agentNameOf(link), link.tool] as const),
  ];
  // By lower-case name, because calls match ignoring case.
  const offered = new Map<string, OfferedFunction>();
  for (let [name, target] of candidates) {
    if (!hasBody(target)) continue;
    while ((offered.get(name.toLowerCase())?.tool ?? target) !== target) name += "0";
    offered.set(name.toLowerCase(), {
      name,
      description: target.description,
      parameters: callSchema(target),
      tool: target,
    });
  }
  return [...offered.values()];
}

/** The entry under `Tools:` that a body names. */
export function listedTool(tool: Tool, name: string): Tool {
  const links = [...(tool.links.tools ?? []), ...linksFor(tool, "tool")];
  const namesOf = ({ tool: target, reference }: Link): string[] => [
    reference.alias ?? reference.subject,
    displayName(target),
  ];
  const link =
    links.find((candidate) => namesOf(candidate).includes(name)) ??
    links.find((candidate) => namesOf(candidate).some((known) => known.toLowerCase() === name.toLowerCase()));
  if (link) return link.tool;
  throw new GptserveError("not_found", `"${displayName(tool)}" uses "${name}", which it does not list`, {
    at: tool.at(),
    fix: `Add "Tools: ${name}".`,
  });
}
