import { displayPath, oneLine } from "../../../base/index.js";
import type { FileResult } from "../datasets/types.js";
import type { Action, ActionEvent } from "./actions.js";

const BAR_WIDTH = 24;

/** Standard output holds only a command's result; progress and each file's fate go to standard error. */
export class Output {
  readonly #counts = new Map<string, number>();
  #total = 0;
  #done = 0;

  readonly report = (event: ActionEvent): void => {
    this.clearBar();
    if ("total" in event) this.#total = event.total;
    else if ("warning" in event) console.error(`warning: ${oneLine(event.warning)}`);
    else this.#printFile(event.file);
    if (!process.stderr.isTTY || this.#done >= this.#total) return;
    const filled = "#".repeat(Math.floor((BAR_WIDTH * this.#done) / this.#total));
    process.stderr.write(`[${filled.padEnd(BAR_WIDTH, "-")}] ${this.#done}/${this.#total}`);
  };

  clearBar(): void {
    if (process.stderr.isTTY && this.#total > 0) process.stderr.write("\r\x1b[K");
  }

  finish(action: Action, result: unknown): void {
    const failed = this.#counts.has("failed");
    if (failed) process.exitCode = 1;
    if (action.name === "ingest") {
      const counts = [...this.#counts].map(([status, count]) => `${count} ${status}`).join(", ");
      console.log(`Dataset "${oneLine(action.dataset)}": ${counts || "no files found"}`);
    } else if (typeof result === "string") console.log(oneLine(result));
    else console.log(JSON.stringify(result, null, 2).replace(/[\x7f-\x9f]/g, escaped));
  }

  #printFile({ source, status, chunks, reason, warnings = [] }: FileResult): void {
    this.#counts.set(status, (this.#counts.get(status) ?? 0) + 1);
    this.#done++;
    const detail = reason ?? (chunks === undefined ? "" : `${chunks} ${chunks === 1 ? "passage" : "passages"}`);
    console.error(`${status.padEnd(9)} ${oneLine(displayPath(source) + (detail && `: ${detail}`))}`);
    for (const warning of warnings) console.error(`warning: ${oneLine(warning)}`);
  }
}

/** JSON leaves these control codes as they are, and a terminal would obey them. */
function escaped(char: string): string {
  return `\\u00${char.charCodeAt(0).toString(16)}`;
}
