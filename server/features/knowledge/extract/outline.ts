import { shorten } from "../../../base/index.js";
import type { Extracted, Section } from "./types.js";

/** A paragraph, a table row, or with a `level` a heading. */
export interface Block {
  readonly text: string;
  readonly level?: number;
}

export function oneLine(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}

export function rowOf(cells: readonly string[]): string {
  const texts = cells.map(oneLine);
  return texts.slice(0, texts.findLastIndex(Boolean) + 1).join(" | ");
}

/** One section a heading. A heading with nothing below it stays at the top of the next section. */
export function outline(blocks: readonly Block[]): Pick<Extracted, "title" | "sections"> {
  const sections: Section[] = [];
  let path: Required<Block>[] = [];
  let lines: string[] = [];
  let hasBody = false;
  let title: string | undefined;
  const close = (): void => {
    const heading = path.map(({ text }) => text).join(" > ");
    if (lines.length) sections.push({ text: lines.join("\n"), ...(heading && { heading }) });
    [lines, hasBody] = [[], false];
  };
  for (const { text, level } of blocks) {
    if (!text.trim()) continue;
    if (level === undefined) hasBody = true;
    else {
      if (hasBody) close();
      const name = shorten(oneLine(text), 200);
      if (level <= 1 && sections.length <= 1) title ??= name;
      path = [...path.filter((parent) => parent.level < level), { text: name, level }];
    }
    lines.push(level === undefined ? text.trimEnd() : oneLine(text));
  }
  close();
  return { title, sections };
}
