import { decodeCharset } from "../../../base/index.js";
import { Flow } from "./flow.js";
import { outline } from "./outline.js";
import type { Extracted } from "./types.js";

const UNSEEN = /^(\*|fonttbl|colortbl|stylesheet|info|pict|objdata|fldinst|(header|footer)[lrf]?|deleted)$/;
const CHARACTERS = new Map(
  Object.entries({
    ...{ line: "\n", tab: "\t", emdash: "—", endash: "–", bullet: "•", emspace: " ", enspace: " ", nestcell: " " },
    ...{ lquote: "‘", rquote: "’", ldblquote: "“", rdblquote: "”", "~": " ", _: "-" },
  }),
);
/** Code pages by a font's `\fcharset`. */
const CODE_PAGES: Record<number, number> = {
  ...{ 77: 10000, 128: 932, 129: 949, 134: 936, 136: 950, 161: 1253, 162: 1254, 163: 1258 },
  ...{ 177: 1255, 178: 1256, 186: 1257, 204: 1251, 222: 874, 238: 1250 },
};

interface Group {
  isUnseen: boolean;
  font: number;
  /** How many characters after `\u` repeat it for old readers. */
  fallback: number;
}

export function readRtf(bytes: Buffer): Extracted {
  return { mediaType: "application/rtf", ...outline(new Reader().read(bytes.toString("latin1")).blocks) };
}

class Reader {
  readonly #flow = new Flow();
  readonly #fonts = new Map<number, number | undefined>();
  readonly #headingStyles = new Map<number, number>();
  readonly #outer: Group[] = [];
  #group: Group = { isUnseen: false, font: 0, fallback: 1 };
  #codePage = 1252;
  /** Bytes not yet decoded, as one character may take two escapes. */
  #pending = "";
  #skip = 0;
  #style = 0;
  #isInRow = false;

  read(source: string): Flow {
    const token = /\\([a-zA-Z]+)(-?\d+)? ?|\\'([\da-fA-F]{2})|\\([\s\S])|([{}])|([^\\{}\r\n]+)/g;
    for (let match = token.exec(source); match; match = token.exec(source)) {
      const [, word, number, hex, symbol, brace, text] = match;
      if (text || hex) this.#add(text ?? String.fromCharCode(Number.parseInt(hex ?? "", 16)));
      else if (symbol && "\\{}".includes(symbol)) this.#add(symbol);
      else if (word === "bin") token.lastIndex += Math.max(0, Number(number ?? 0));
      else {
        this.#flush();
        if (!brace) this.#control(word ?? symbol ?? "", Number(number ?? 1));
        else if (brace === "{") this.#outer.push({ ...this.#group });
        else this.#group = this.#outer.pop() ?? this.#group;
        if (brace === "}" && !this.#outer.length) break;
      }
    }
    if (this.#outer.length) throw new Error("it ends in the middle");
    if (this.#isInRow) this.#flow.endRow();
    this.#flow.endParagraph();
    return this.#flow;
  }

  #add(bytes: string): void {
    if (!this.#group.isUnseen) this.#pending += bytes.slice(this.#skip);
    else if (/^heading \d;/i.test(bytes)) this.#headingStyles.set(this.#style, Number(bytes[8]));
    this.#skip = Math.max(0, this.#skip - bytes.length);
  }

  #flush(): void {
    this.#skip = 0;
    if (!this.#pending) return;
    const page = this.#fonts.get(this.#group.font) ?? this.#codePage;
    const charset = { 10000: "macintosh", 65001: "utf-8" }[page] ?? `cp${page}`;
    this.#flow.write(decodeCharset(Buffer.from(this.#pending, "latin1"), charset));
    this.#pending = "";
  }

  #control(word: string, value: number): void {
    const group = this.#group;
    if (UNSEEN.test(word) && value) group.isUnseen = true;
    else if (word === "ansicpg") this.#codePage = value;
    else if (word === "f") group.font = value;
    else if (word === "fcharset") this.#fonts.set(group.font, CODE_PAGES[value]);
    else if (word === "s" && group.isUnseen) this.#style = value;
    else if (word === "uc") group.fallback = value;
    else if (!group.isUnseen) this.#content(word, value);
  }

  #content(word: string, value: number): void {
    const flow = this.#flow;
    if (word === "u") {
      flow.write(String.fromCharCode(value));
      this.#skip = this.#group.fallback;
    } else if (/^(par|sect|page|\n|\r)$/.test(word)) {
      const { level } = flow;
      flow.endParagraph();
      flow.level = level;
    } else if (word === "pard") flow.level = undefined;
    else if (word === "s") flow.level = this.#headingStyles.get(value);
    else if (word === "outlinelevel" && value < 9) flow.level = value + 1;
    else if (word === "intbl" && !this.#isInRow) {
      flow.startRow();
      this.#isInRow = true;
    } else if (word === "cell") flow.endCell();
    else if (word === "row") {
      flow.endRow();
      this.#isInRow = false;
    } else flow.write(word === "footnote" ? " " : (CHARACTERS.get(word) ?? ""));
  }
}
