import { Lexer } from "marked";
import { type Block, outline } from "./outline.js";
import type { Extracted } from "./types.js";

const { fences, heading, hr } = Lexer.rules.block.gfm;

/** Keeps the source as written. Goes line by line, as a full parse is quadratic on some files. */
export function markdownBlocks(source: string): Block[] {
  const blocks: Block[] = [];
  let lines: string[] = [];
  let fence: string | undefined;
  const close = (): void => {
    blocks.push({ text: lines.join("\n").replace(/^\n+/, "") });
    lines = [];
  };
  for (const line of source.replace(/;base64,[\w+/=]+/g, "").split("\n")) {
    const marks = /^ {0,3}(`{3,}|~{3,})/.exec(line)?.[1];
    if (fence) {
      if (marks?.startsWith(fence) && marks === line.trim()) fence = undefined;
    } else if (marks && line.length < 1000 && fences.test(line)) fence = marks;
    else if (heading.test(line)) {
      const [, hashes = "", text = ""] = heading.exec(line) ?? [];
      close();
      blocks.push({ text: text.trim().replace(/\s#+$/, ""), level: hashes.length });
      continue;
    } else if (/^ {0,3}(=+|-+)\s*$/.test(line) && isLoneParagraph(lines)) {
      const text = lines.pop() ?? "";
      close();
      blocks.push({ text, level: line.includes("=") ? 1 : 2 });
      continue;
    }
    lines.push(line);
  }
  close();
  return blocks;
}

function isLoneParagraph(lines: readonly string[]): boolean {
  const last = lines.at(-1) ?? "";
  return /^ {0,3}(?![-*+] )[^\s>|]/.test(last) && last.length < 1000 && !hr.test(last) && !lines.at(-2)?.trim();
}

export function readMarkdown(source: string): Extracted {
  const [matter = "", fields = ""] = /^---\n(\w+:[\s\S]*?)\n---(?:\n|$)/.exec(source) ?? [];
  const { title, sections } = outline([{ text: fields }, ...markdownBlocks(source.slice(matter.length))]);
  const declared = /^title:(.+)/m.exec(fields)?.[1]?.trim();
  return { mediaType: "text/markdown", title: declared?.replace(/^(["'])(.*)\1$/, "$2") || title, sections };
}
