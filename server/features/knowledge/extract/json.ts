import { type Block, outline } from "./outline.js";
import type { Extracted } from "./types.js";

type Fields = Record<string, unknown>;

/** JSON, JSON Lines or a notebook; undefined when the text is none of them. */
export async function readJson(text: string): Promise<Extracted | undefined> {
  const value = parse(text);
  if (isFields(value) && "nbformat" in value && Array.isArray(value.cells)) return readNotebook(value.cells);
  if (value !== undefined) return { mediaType: "application/json", sections: [{ text: linesOf(text) }] };
  const records = text.split("\n").filter((line) => line.trim());
  if (!records.every((line) => parse(line) !== undefined)) return undefined;
  return { mediaType: "application/jsonl", sections: [{ text: records.map(linesOf).join("\n") }] };
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null;
}

/** Valid JSON with a line for each record and no escapes. Works on the source, so that numbers keep every digit. */
function linesOf(json: string): string {
  const parts: string[] = [];
  const token = /[",:]|[^",:\s]+/g;
  for (let match = token.exec(json); match; match = token.exec(json)) {
    if (match[0] === '"') {
      let end = token.lastIndex;
      while (json[end] !== '"') end += json[end] === "\\" ? 2 : 1;
      token.lastIndex = end + 1;
      parts.push(`"${JSON.parse(json.slice(match.index, end + 1))}"`);
    } else if (match[0] === ",") parts.push(/[}\]]$/.test(parts.at(-1) ?? "") ? ",\n" : ", ");
    else parts.push(match[0] === ":" ? ": " : match[0]);
  }
  return parts.join("");
}

async function readNotebook(cells: readonly unknown[]): Promise<Extracted> {
  const { markdownBlocks } = await import("./markdown.js");
  const blocks = cells.filter(isFields).flatMap((cell): Block[] => {
    if (cell.cell_type === "markdown") return markdownBlocks(joined(cell.source));
    const outputs = Array.isArray(cell.outputs) ? cell.outputs.filter(isFields) : [];
    const results = outputs.map(({ text, data, evalue }) => text ?? evalue ?? (isFields(data) && data["text/plain"]));
    return [cell.source, ...results].map((source) => ({ text: joined(source) }));
  });
  return { mediaType: "application/x-ipynb+json", ...outline(blocks) };
}

function joined(source: unknown): string {
  return [source]
    .flat()
    .filter((part) => typeof part === "string")
    .join("");
}
