import { Parser } from "htmlparser2";
import { Flow } from "./flow.js";
import { oneLine, outline } from "./outline.js";
import type { Extracted } from "./types.js";

const UNSEEN = /^(script|style|template|svg|title|nav|select|iframe)$/;
const BLOCK =
  /^(h[1-6]|p|div|li|[uod]l|d[td]|pre|hr|table|caption|blockquote|section|article|aside|main|header|footer|figure|figcaption|address|details|summary|form|fieldset|legend|center|button)$/;

export function readHtml(bytes: Buffer): Extracted {
  const flow = new Flow();
  const open: string[] = [];
  let [title, unseen, preformatted] = ["", 0, 0];
  const parser = new Parser({
    onopentag(name, { alt }): void {
      open.push(name);
      if (unseen || UNSEEN.test(name)) unseen++;
      else if (name === "tr") flow.startRow();
      else if (name === "br") flow.write("\n");
      else if (name === "img" && alt) flow.write(` ${oneLine(alt)} `);
      else if (BLOCK.test(name) && !flow.level) flow.endParagraph();
      if (!unseen && /^h[1-6]$/.test(name)) flow.level = Number(name[1]);
      if (name === "pre") preformatted++;
    },
    ontext(text): void {
      if (unseen === 1 && open.at(-1) === "title") title += text;
      if (!unseen) flow.write(preformatted ? text : text.replace(/\s+/g, " "));
    },
    onclosetag(name): void {
      open.pop();
      if (name === "pre") preformatted--;
      if (unseen) unseen--;
      else if (name === "tr") flow.endRow();
      else if (name === "td" || name === "th") flow.endCell();
      else if (BLOCK.test(name)) flow.endParagraph();
    },
  });
  parser.end(bytes.toString());
  // Cells that stand outside any row.
  flow.endRow();
  flow.endParagraph();
  const found = outline(flow.blocks);
  return { mediaType: "text/html", ...found, title: oneLine(title) || found.title };
}
