import { Parser } from "htmlparser2";
import type { Limits } from "../../../base/index.js";
import { Flow } from "./flow.js";
import { type Block, oneLine, outline } from "./outline.js";
import { encrypted, unsupported } from "./problems.js";
import type { Extracted } from "./types.js";
import { unpack } from "./zip.js";

const DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document";
const ODT = "application/vnd.oasis.opendocument.text";
const PARTS =
  /^(word\/(document\d*|styles|footnotes|endnotes)\.xml|docProps\/core\.xml|mimetype|(content|meta|META-INF\/manifest)\.xml)$/;

/** Deleted text, comments, and the second copy of a text box. */
const UNSEEN =
  /^(w:del|w:moveFrom|w:tabs|w:pPrChange|mc:Fallback|text:tracked-changes|office:annotation|text:note-citation)$/;
const PARAGRAPH = /^(w:p|text:p|text:h)$/;
const ROW = /^(w:tr|table:table-row)$/;
const CELL = /^(w:tc|table:table-cell)$/;
const SPACING = new Map([
  ["w:tab", "\t"],
  ["w:br", "\n"],
  ["w:cr", "\n"],
  ["w:noBreakHyphen", "-"],
  ["text:tab", "\t"],
  ["text:line-break", "\n"],
  ["text:s", " "],
]);

/** DOCX and ODT, which are both zipped XML with paragraphs, rows and cells. */
export async function readOffice(bytes: Buffer, file: string, limits: Limits): Promise<Extracted> {
  const parts = await unpack(bytes, PARTS, file, limits);
  if (parts.get("META-INF/manifest.xml")?.includes("encryption-data")) throw encrypted(file);
  const word = [...parts.keys()].find((name) => name.startsWith("word/document"));
  if (!word && !parts.get("mimetype")?.startsWith(ODT)) {
    const type = await (await import("file-type")).fileTypeFromBuffer(bytes);
    throw unsupported(file, `a .${type?.ext ?? "zip"} file`);
  }
  const levels = headingStyles(parts.get("word/styles.xml") ?? "");
  const bodies = [word ?? "content.xml", "word/footnotes.xml", "word/endnotes.xml"];
  const found = outline(bodies.flatMap((name) => blocksOf(parts.get(name) ?? "", levels)));
  const title = titleOf(parts.get(word ? "docProps/core.xml" : "meta.xml") ?? "");
  return { mediaType: word ? DOCX : ODT, ...found, title: title || found.title };
}

function blocksOf(xml: string, levels: Map<string, number>): Block[] {
  const flow = new Flow();
  let [unseen, inText, paragraphs] = [0, 0, 0];
  const isText = (name: string): boolean => /^(w:t|m:t|text:p|text:h)$/.test(name);
  const parser: Parser = new Parser(
    {
      onopentag(name, attributes): void {
        if (unseen || UNSEEN.test(name)) return void unseen++;
        if (isText(name)) inText++;
        if (PARAGRAPH.test(name) && paragraphs++) flow.write(" ");
        if (ROW.test(name)) flow.startRow();
        else if (name === "text:h") flow.level = Number(attributes["text:outline-level"]) || 1;
        else if (name === "style:style") inherit(levels, attributes);
        else if (name === "text:p" && paragraphs === 1) flow.level = levelOf(levels, attributes["text:style-name"]);
        else if (name === "w:pStyle") flow.level = levels.get(attributes["w:val"] ?? "");
        else flow.write(SPACING.get(name) ?? "");
      },
      ontext(text): void {
        if (inText && !unseen) flow.write(text);
      },
      onclosetag(name, isImplied): void {
        if (isImplied && xml[parser.endIndex - 1] !== "/") throw new Error(`<${name}> is not closed`);
        if (unseen) return void unseen--;
        if (isText(name)) inText--;
        if (ROW.test(name)) flow.endRow();
        else if (CELL.test(name)) flow.endCell();
        // A note or a text box stays inside the paragraph that holds it.
        else if (PARAGRAPH.test(name) && --paragraphs) flow.write(" ");
        else if (PARAGRAPH.test(name)) flow.endParagraph();
      },
    },
    { xmlMode: true },
  );
  parser.end(xml);
  return flow.blocks;
}

/** OpenDocument may mark a heading by its style alone, or by a style made from that one. */
function levelOf(levels: ReadonlyMap<string, number>, style = ""): number | undefined {
  return levels.get(style) ?? (Number(/^Heading(?:_20_)?(\d)$/.exec(style)?.[1]) || undefined);
}

function inherit(levels: Map<string, number>, style: Record<string, string>): void {
  const level = levelOf(levels, style["style:parent-style-name"]);
  if (level) levels.set(style["style:name"] ?? "", level);
}

/** Heading levels by style id. Word translates the ids, but not the names. */
function headingStyles(xml: string): Map<string, number> {
  const levels = new Map<string, number>();
  let id = "";
  const onopentag = (name: string, attributes: Record<string, string>): void => {
    const value = attributes["w:val"] ?? "";
    if (name === "w:style") id = attributes["w:styleId"] ?? "";
    else if (name === "w:name" && /^(title|heading \d)$/i.test(value)) levels.set(id, Number(value.at(-1)) || 1);
    else if (name === "w:outlineLvl" && Number(value) < 9) levels.set(id, Number(value) + 1);
  };
  new Parser({ onopentag }, { xmlMode: true }).end(xml);
  return levels;
}

function titleOf(xml: string): string {
  let title = "";
  const ontext = (text: string): void => {
    title += text;
  };
  new Parser({ ontext }, { xmlMode: true }).end(/<dc:title>([^<]*)/.exec(xml)?.[1] ?? "");
  return oneLine(title);
}
