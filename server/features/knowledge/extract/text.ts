import { extname } from "node:path";
import type { Limits } from "../../../base/index.js";
import { readApart } from "./isolate.js";
import { readJson } from "./json.js";
import { damaged } from "./problems.js";
import type { Extracted } from "./types.js";

/** Names that promise nothing about the text. Any other may be source code, which is kept as written. */
const VAGUE = /^(|txt|text|dat|tmp|bin|download|pdf|docx?|odt|rtf|xls|\d+)$/;
const PAGE = /^\s*(<\?xml[^>]*>\s*)?(<!--[^>]*>\s*)*<(!doctype html|html|head|body)[\s>]/i;

/** Reads decoded text as the format that it looks like. */
export async function readText(text: string, file: string, limits: Limits): Promise<Extracted> {
  const extension = extname(file).slice(1).toLowerCase();
  const isVague = VAGUE.test(extension);
  const head = text.slice(0, 8192);
  if (/^x?html?$/.test(extension) || PAGE.test(head)) {
    return readApart({ format: "html", bytes: Buffer.from(text), file, limits });
  }
  const json = /^\s*[[{]/.test(head) ? await readJson(text) : undefined;
  if (json) return json;
  if (extension === "ipynb" && text.trim()) throw damaged(file, "it is not valid JSON");
  if (/^(md|mdx|markdown)$/.test(extension) || (isVague && /^#{1,3} \S.*\n\n/m.test(head))) {
    return (await import("./markdown.js")).readMarkdown(text);
  }
  const isTable = /^(csv|tsv|tab)$/.test(extension);
  const table = isTable || isVague ? (await import("./csv.js")).readCsv(text, isTable) : undefined;
  if (table) return table;
  const isMisread = /^(jsonl?|ndjson|pdf|docx|odt|rtf)$/.test(extension);
  return {
    mediaType: "text/plain",
    sections: [{ text: text.trimEnd() }],
    warnings: isMisread ? [`this is not a ${extension.toUpperCase()} document, so it was read as plain text`] : [],
  };
}
