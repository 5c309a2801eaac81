import { GptserveError, globMatcher } from "../base/index.js";
import { BlockReader } from "./blocks.js";
import { isReferenceField, keyOf } from "./directives.js";
import { splitList } from "./reference.js";
import {
  type Block,
  type Directive,
  type GptDocument,
  type ParsedTool,
  type Placed,
  REFERENCE_FIELDS,
  type ReferenceField,
  type Settings,
  type ToolBlock,
} from "./syntax.js";

/** Each glob is tried on each tool, which would otherwise grow with the square of a file's size. */
const MAX_GLOB_COMPARISONS = 1_000_000;

interface Draft extends ParsedTool {
  readonly settings: Settings;
  readonly references: Record<ReferenceField, Placed[]>;
  readonly parameters: Map<string, Placed>;
  readonly metadata: Map<string, Placed>;
}

/** Parses `.gpt` text. `file` is only used in positions. */
export function parseGpt(text: string, file: string): GptDocument {
  const reader = new BlockReader(text, file);
  const blocks = reader.readAll();
  const tools = blocks.flatMap((block) => (block.kind === "tool" ? [define(block, file)] : [])).filter(isTool);
  applyMetadataBlocks(blocks, tools, file);
  return { file, blocks, tools, warnings: reader.warnings };
}

function isTool({ block, settings, references }: ParsedTool): boolean {
  const refers = REFERENCE_FIELDS.some((field) => references[field].length > 0);
  return Boolean(block.body.text || settings.name || settings.chat || settings.globalModelName || refers);
}

function define(block: ToolBlock, file: string): Draft {
  const references = Object.fromEntries(REFERENCE_FIELDS.map((field) => [field, [] as Placed[]]));
  const tool: Draft = {
    block,
    settings: {},
    references: references as Draft["references"],
    parameters: new Map(),
    metadata: new Map(),
  };
  for (const entry of block.header) if (entry.kind === "directive") apply(tool, entry, file);
  return tool;
}

function apply(tool: Draft, { field, value, line }: Directive, file: string): void {
  const refuse = (expected: string): never => {
    throw new GptserveError("invalid", `"${keyOf(field)}" cannot be "${value}"`, {
      at: { file, line },
      fix: `Write ${expected}.`,
    });
  };
  if (isReferenceField(field)) {
    const entries = field === "exportCredentials" ? [value].filter(Boolean) : splitList(value);
    for (const text of entries) tool.references[field].push({ text, line });
    return;
  }
  const [key = "", rest] = value.split(/:(.*)/s, 2).map((part) => part.trim());
  switch (field) {
    case "parameter":
      if (!key || rest === undefined) refuse('"Parameter: NAME: description"');
      tool.parameters.set(key, { text: rest ?? "", line });
      return;
    case "metadata":
      tool.metadata.set(key, { text: rest ?? "", line });
      return;
    case "name":
    case "description":
    case "modelName":
    case "globalModelName":
      tool.settings[field] = value;
      return;
    case "type":
      tool.settings.type = value.toLowerCase();
      return;
    case "maxTokens":
      tool.settings.maxTokens = /^\+?\d+$/.test(value) ? Number(value) : refuse("a whole number");
      return;
    case "temperature":
      tool.settings.temperature =
        value && Number.isFinite(Number(value)) ? Number(value) : refuse("a number such as 0.7");
      return;
    case "modelProvider":
      tool.settings.modelProvider = value.toLowerCase() !== "false";
      return;
    default:
      tool.settings[field] = /^(?:true|t|false)$/i.test(value) ? /^t/i.test(value) : refuse("true or false");
  }
}

function applyMetadataBlocks(blocks: readonly Block[], tools: readonly Draft[], file: string): void {
  let comparisons = 0;
  const byName = new Map(tools.map((tool) => [tool.settings.name?.toLowerCase() ?? "", tool]));
  for (const block of blocks) {
    const match = block.kind === "text" && /^!metadata:([^:\n]*):([^\n]+)\n(.*)$/s.exec(block.text);
    if (!match) continue;
    const [, pattern = "", key = "", value = ""] = match.map((part) => part.trim());
    if (pattern.includes("*")) comparisons += tools.length;
    if (comparisons > MAX_GLOB_COMPARISONS) {
      const reason = `the metadata globs times the tools of this file are over ${MAX_GLOB_COMPARISONS}`;
      throw new GptserveError("limit", reason, { at: { file, line: block.line }, fix: "Split the file." });
    }
    const matches = globMatcher(pattern);
    const targets = pattern.includes("*")
      ? tools.filter((tool) => matches(tool.settings.name ?? ""))
      : [byName.get(pattern.toLowerCase())];
    for (const tool of targets) tool?.metadata.set(key, { text: value, line: block.line });
  }
}

/** Refuses what parses but cannot be loaded: the rules about names and Global directives. */
export function checkDocument({ file, tools }: GptDocument): void {
  if (tools.length === 0) {
    throw new GptserveError("invalid", "this file holds no tool", { at: { file, line: 1 }, fix: "Give it a body." });
  }
  const lines = new Map<string, number>();
  for (const [index, { settings, block }] of tools.entries()) {
    const lineOf = (...fields: string[]): number | undefined =>
      block.header.find((entry) => entry.kind === "directive" && fields.includes(entry.field))?.line;
    const refuse = (line: number, reason: string, fix: string): never => {
      throw new GptserveError("invalid", reason, { at: { file, line }, fix });
    };
    const name = settings.name?.toLowerCase() ?? "";
    const line = lineOf("name") ?? block.header[0]?.line ?? block.body.line;
    const global = lineOf("globalTools", "globalModelName");
    if (index > 0 && !name) {
      refuse(line, "only the first tool of a file may have no name", 'Add "Name:", or remove the "---" above it.');
    }
    if (index > 0 && global)
      refuse(global, "only the first tool of a file may hold a Global directive", "Move it there.");
    if (lines.has(name)) refuse(line, `the name "${settings.name}" is taken on line ${lines.get(name)}`, "Rename one.");
    lines.set(name, line);
  }
}
