import type { Problem } from "../base/index.js";
import { continuesOnIndent, fieldOf, nearestKey } from "./directives.js";
import type { Block, Directive, Remark } from "./syntax.js";

const SEPARATOR = /^\s*-{3,}\s*$/;
const END_OF_HEADER = /^\s*={3,}\s*$/;
const TEXT_MARK = /^!(?!!)[ -.:*\w]+\t*$/;
const OWN_INTERPRETER = /^#!(?:gptscript|(?:\/usr)?\/bin\/env\s+gptscript)(?:\s|$)/;
const BROKEN_INTERPRETER = /^#\s+!\s*(?:\/|sys\.|https?:|[\w.-]+\s*$)/;

/** Cuts a file into blocks, and each tool's block into header lines and body. */
export class BlockReader {
  readonly warnings: Problem[] = [];
  readonly #file: string;
  readonly #lines: readonly string[];
  #index = 0;

  constructor(text: string, file: string) {
    this.#file = file;
    this.#lines = text.replace(/\r\n?/g, "\n").replace(/\n$/, "").split("\n");
  }

  readAll(): Block[] {
    const blocks: Block[] = [];
    // Each block stops on its separator, which the loop steps over.
    for (; this.#index < this.#lines.length; this.#index++) blocks.push(this.#block());
    return blocks;
  }

  #block(): Block {
    const line = this.#index + 1;
    const header: (Directive | Remark)[] = [];
    let hasKey = false;
    for (; this.#index < this.#lines.length; this.#index++) {
      const text = this.#lines[this.#index] ?? "";
      if (text.trim() === "") continue;
      if (this.#isComment(text)) {
        header.push({ kind: "remark", text, line: this.#index + 1 });
        continue;
      }
      if (!hasKey && TEXT_MARK.test(text)) {
        const start = this.#index + 1;
        const content = this.#until((candidate) => candidate === "---");
        return { kind: "text", line: start, text: `${content}\n`, header: header as Remark[] };
      }
      const entry = this.#keyLine(text);
      if (!entry) {
        if (END_OF_HEADER.test(text)) this.#index++;
        break;
      }
      header.push(entry);
      hasKey = true;
    }
    while (this.#lines[this.#index]?.trim() === "") this.#index++;
    const bodyLine = this.#index + 1;
    const body = this.#until((candidate) => SEPARATOR.test(candidate)).trim();
    return { kind: "tool", line, header, body: { text: body, line: bodyLine } };
  }

  #isComment(text: string): boolean {
    if (BROKEN_INTERPRETER.test(text)) {
      this.#warn(
        "this line is a comment, so the body below it is a prompt",
        'For a command, write "#!" with no space.',
      );
    }
    return text.startsWith("#!") ? this.#index === 0 && OWN_INTERPRETER.test(text) : text.startsWith("#");
  }

  /** The directive or dropped key on this line; undefined where the body starts. */
  #keyLine(text: string): Directive | Remark | undefined {
    const colon = text.indexOf(":");
    if (colon === -1) return undefined;
    const key = text.slice(0, colon);
    const line = this.#index + 1;
    const field = fieldOf(key);
    if (field) {
      const lines = [text.slice(colon + 1).trim(), ...(continuesOnIndent(field) ? this.#continuation() : [])];
      return { kind: "directive", field, line, lines, value: lines.join(" ").trim() };
    }
    const meant = nearestKey(key);
    const guess = meant && `Did you mean "${meant}"?`;
    if (/^[a-z]+$/.test(key)) {
      this.#warn(
        `"${key}" is not a directive, so this line is dropped`,
        guess ?? 'To start the body here, put "===" above it.',
      );
      return { kind: "remark", text, line };
    }
    if (guess) this.#warn(`"${key.trim()}" is not a directive, so the body starts here`, guess);
    return undefined;
  }

  #continuation(): string[] {
    const lines: string[] = [];
    while (/^[ \t]/.test(this.#lines[this.#index + 1] ?? "")) {
      const text = this.#lines[++this.#index] ?? "";
      const key = /^([^:]*):/.exec(text)?.[1];
      if ((key && fieldOf(key)) || /^\s+(?:#!|-{3,}\s*$)/.test(text)) {
        this.#warn("this line is indented, so it continues the directive above it", "Remove the indentation.");
      }
      if (text.trim()) lines.push(text.trimEnd());
    }
    return lines;
  }

  #until(isEnd: (text: string) => boolean): string {
    const start = this.#index;
    while (this.#index < this.#lines.length && !isEnd(this.#lines[this.#index] ?? "")) this.#index++;
    return this.#lines.slice(start, this.#index).join("\n");
  }

  #warn(message: string, fix: string): void {
    this.warnings.push({ severity: "warning", message, fix, at: { file: this.#file, line: this.#index + 1 } });
  }
}
