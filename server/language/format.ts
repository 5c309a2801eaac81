import { BlockReader } from "./blocks.js";
import { keyOf } from "./directives.js";
import type { Block, Directive, Field, ReferenceField, Remark, Settings } from "./syntax.js";

/** A tool to be written, as opposed to one that was read. */
export interface ToolText {
  readonly comment?: string;
  readonly settings: Readonly<Settings>;
  readonly references: readonly (readonly [ReferenceField, string])[];
  readonly parameters: readonly (readonly [string, string])[];
  readonly metadata: readonly (readonly [string, string])[];
  readonly body: string;
}

/** `.gpt` text in the usual layout, which parses to the same blocks. */
export function formatBlocks(blocks: readonly Block[]): string {
  const kept = blocks.filter((block) => block.kind === "text" || block.header.length > 0 || block.body.text);
  // A blank line at the end of a text block would become part of its text.
  const gap = (block: Block, index: number): string => (block.kind === "tool" && index < kept.length - 1 ? "\n" : "");
  return kept.map((block, index) => formatBlock(block) + gap(block, index)).join("---\n");
}

function formatBlock(block: Block): string {
  const header = block.header.map((entry) => `${formatEntry(entry)}\n`).join("");
  return block.kind === "text" ? header + block.text : withBody(header, block.body.text);
}

/** A named tool's block, then a text block for each metadata value of several lines. */
export function formatTool({ comment, settings, references, parameters, metadata, body }: ToolText): string {
  const pair = ([key, value]: readonly [string, string]): string => `${key}: ${value}`;
  const isLong = ([, value]: readonly [string, string]): boolean => value.includes("\n");
  const { name, ...others } = settings;
  const directives = [
    ...Object.entries({ name, ...others }).filter(([, value]) => value !== undefined),
    ...references,
    ...parameters.map((entry) => ["parameter", pair(entry)]),
    ...metadata.filter((entry) => !isLong(entry)).map((entry) => ["metadata", pair(entry)]),
  ];
  const header = directives.map(([field, value]) => `${keyOf(field as Field)}: ${value}\n`).join("");
  const blocks = metadata.filter(isLong).map(([key, value]) => `---\n!metadata:${name}:${key}\n${value}\n`);
  return withBody(comment ? `# ${comment}\n${header}` : header, body) + blocks.join("");
}

function withBody(header: string, body: string): string {
  if (!body) return header;
  const plain = `${header}${header && "\n"}${body}\n`;
  // A body that opens like a comment, a directive or a text block needs the mark that ends the header.
  const [reread] = new BlockReader(plain, "").readAll();
  return reread?.kind === "tool" && reread.body.text === body ? plain : `${header}===\n${body}\n`;
}

function formatEntry(entry: Directive | Remark): string {
  if (entry.kind === "remark") return entry.text.trimEnd();
  const [first = "", ...continued] = entry.lines;
  return [`${keyOf(entry.field)}: ${first}`.trimEnd(), ...continued].join("\n");
}
