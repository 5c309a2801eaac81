import { type Block, oneLine, rowOf } from "./outline.js";

/** Collects running text into paragraphs, headings and one line a table row. */
export class Flow {
  readonly blocks: Block[] = [];
  /** The heading level of the paragraph being written. */
  level: number | undefined;
  #text = "";
  #cells: string[] = [];
  #rowDepth = 0;

  write(text: string): void {
    this.#text += text;
  }

  endParagraph(): void {
    if (this.#rowDepth) this.#text += " ";
    else {
      this.blocks.push({ text: this.#text.replace(/^ (?! )/, "").replace(/^\n+/, ""), level: this.level });
      this.#text = "";
    }
    this.level = undefined;
  }

  startRow(): void {
    if (!this.#rowDepth) this.endParagraph();
    this.#rowDepth++;
  }

  endCell(): void {
    this.#cells.push(oneLine(this.#text));
    this.#text = "";
  }

  endRow(): void {
    this.blocks.push({ text: rowOf(this.#cells) });
    this.#cells = [];
    this.#rowDepth = Math.max(0, this.#rowDepth - 1);
  }
}
