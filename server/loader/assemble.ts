import { basename } from "node:path";
import { displayPath, GptserveError, type Problem } from "../base/index.js";
import { formatReference, formatTool, type ParsedTool, parseGpt, type ToolText } from "../language/index.js";
import { readText } from "./files.js";
import { displayName } from "./names.js";
import type { LoadOptions } from "./options.js";
import type { Link, LinkField, Tool } from "./tool.js";

const REMOTE = /^(?:https?:\/\/|github\.com\/)/i;

/** One `.gpt` file that holds `tool` and all the local tools that it needs. `warn` hears of what stays outside. */
export async function assemble(tool: Tool, options: LoadOptions, warn?: (problem: Problem) => void): Promise<string> {
  const tools = new Set([tool]);
  const taken = new Set<string>();
  for (const from of tools) {
    for (const link of writtenLinks(from).flatMap(([, links]) => links)) {
      if (isHeld(from, link)) tools.add(link.tool);
      else taken.add(link.reference.subject.toLowerCase());
    }
  }
  const names = uniqueNames(tools, taken);
  const files = new Map<string, ReadonlyMap<string, ParsedTool>>();
  const parts: string[] = [];
  for (const held of tools) {
    refuseIfImpossible(held);
    if (held.kind !== "text") {
      files.set(held.source, files.get(held.source) ?? (await toolsIn(held.source, options)));
    }
    const text = textOf(held, files.get(held.source)?.get(held.name), names);
    const outside = outsideOf(held, text);
    if (outside) warn?.({ severity: "warning", message: outside, at: held.at(), fix: "Copy that along with it." });
    parts.push(formatTool({ ...text, comment: outside }));
  }
  return parts.join("---\n");
}

/** Without those that an `#!mcp` tool gets from its server, which it will get again. */
function writtenLinks(tool: Tool): [Exclude<LinkField, "steps">, Link[]][] {
  return Object.entries(tool.links).map(([field, links]) => [
    field as Exclude<LinkField, "steps">,
    links.filter(({ reference }) => reference.text),
  ]);
}

function isHeld(from: Tool, { tool, reference }: Link): boolean {
  return tool.kind !== "builtin" && (tool.source === from.source || !REMOTE.test(reference.target));
}

/** A name is kept unless it clashes, or a header line or a metadata block could not hold it. */
function uniqueNames(tools: ReadonlySet<Tool>, taken: Set<string>): Map<Tool, string> {
  const names = new Map<Tool, string>();
  const counts = new Map<string, number>();
  for (const tool of tools) {
    const written = displayName(tool).trim();
    const hasBlocks = Object.values(tool.metadata).some((value) => value.includes("\n"));
    const base = written.replace(hasBlocks ? /[^\w .-]/g : /[\r\n]/g, "_");
    let name = base;
    let count = counts.get(base) ?? 1;
    while (taken.has(name.toLowerCase())) name = `${base}-${++count}`;
    counts.set(base, count);
    taken.add(name.toLowerCase());
    names.set(tool, name);
  }
  return names;
}

function refuseIfImpossible(tool: Tool): void {
  const refuse = (what: string, fix: string): never => {
    throw new GptserveError("invalid", `${what} cannot be assembled`, { at: { file: displayPath(tool.source) }, fix });
  };
  if (tool.kind === "operation") refuse("an OpenAPI document", "Refer to it by its URL.");
  if (tool.kind === "workflow") refuse("an Arazzo file", "Refer to it by its URL.");
  if (tool.kind === "mcp") refuse(`the MCP tool "${tool.name}"`, `Refer to all of "${displayName(tool.owner)}".`);
  if (tool.kind === "builtin") refuse(`the built-in "${tool.name}"`, "Name a .gpt file.");
  if (REMOTE.test(tool.source)) refuse("a remote program", "Refer to it from a local file.");
}

async function toolsIn(path: string, { limits }: LoadOptions): Promise<Map<string, ParsedTool>> {
  const { tools } = parseGpt((await readText(path, "maxGptBytes", limits)).text, displayPath(path));
  return new Map(tools.map((parsed) => [parsed.settings.name ?? "", parsed]));
}

function textOf(tool: Tool, parsed: ParsedTool | undefined, names: ReadonlyMap<Tool, string>): ToolText {
  const references = writtenLinks(tool).flatMap(([field, links]) => {
    const entries = links.map((link) => {
      if (!isHeld(tool, link)) return link.reference.text;
      const target = names.get(link.tool) ?? "";
      return formatReference({ ...link.reference, target, alias: aliasOf(tool, field, link, target) });
    });
    // A remote glob has one link for each match.
    return [...new Set(entries)].map((entry) => [field, entry] as const);
  });
  const texts = (map: ParsedTool["metadata"] = new Map()): [string, string][] =>
    [...map].map(([key, { text }]) => [key, text]);
  const isEmpty = tool.kind === "bundle" && !tool.server;
  const body = isEmpty ? "" : (parsed?.block.body.text ?? "");
  return {
    // The Global directives have already been applied to each tool of their own file.
    settings: { ...tool.settings, name: names.get(tool), globalModelName: undefined },
    references,
    parameters: texts(parsed?.parameters),
    metadata: texts(parsed?.metadata),
    body: tool.kind === "text" ? `#!sys.text\n${JSON.stringify(tool.text)}` : body,
  };
}

/** What keeps a tool that is now called `name` known to `from` as it was before. */
function aliasOf(from: Tool, field: LinkField, { tool, reference }: Link, name: string): string | undefined {
  const used = nameInBody(from);
  const known = [reference.alias ?? reference.subject, displayName(tool)];
  if (used && field === "tools" && known.some((text) => text.toLowerCase() === used.toLowerCase())) return used;
  const shown = tool.name || reference.target;
  // On a credential, an alias would name the stored secret.
  if (reference.alias || shown === name || tool.settings.type === "credential") return reference.alias;
  if (field === "agents") return withoutAgentSuffix(shown);
  return field === "tools" || field === "export" ? shown : undefined;
}

function nameInBody(tool: Tool): string | undefined {
  if (tool.kind === "call") return tool.line.split(/\s/)[0];
  return tool.kind === "http" ? /^\w+:\/\/([^/?#]+)\.daemon\.gptscript\.local/i.exec(tool.url)?.[1] : undefined;
}

/** A model sees an agent's name without these endings, but an alias as it is. */
function withoutAgentSuffix(name: string): string {
  const bare = basename(name.replace(/\/tool\.gpt$/, ""), ".gpt");
  if (/^[A-Za-z0-9]+$/.test(bare)) return bare.replace(/(?<=.)Agent$/, "").replace(/(?<=.)Assistant$/, "");
  return bare
    .toLowerCase()
    .replace(/(?<=.)[^a-z0-9]agent$/, "")
    .replace(/(?<=.)[^a-z0-9]assistant$/, "");
}

function outsideOf(tool: Tool, { body }: ToolText): string | undefined {
  const beside = body.startsWith("#!") && tool.kind !== "text" && tool.kind !== "echo";
  const scripts = (beside && body.match(/\$\{?GPTSCRIPT_TOOL_DIR\b\}?[^\s"';|&)]*/g)) || [];
  const provider = / from (.+)/.exec(tool.settings.modelName ?? "")?.[1];
  const isLocalProvider = provider && !REMOTE.test(provider);
  const needs = [...new Set(scripts), ...(isLocalProvider ? [`the model provider ${provider}`] : [])];
  if (needs.length === 0) return undefined;
  return `"${displayName(tool)}" needs what the assembled file does not hold: ${needs.join(", ")}`;
}
