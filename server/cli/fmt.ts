import { readFile, writeFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import type { Command } from "commander";
import { DEFAULT_LIMITS, decodeText, GptserveError, toProblem } from "../base/index.js";
import { printProblems } from "../core/index.js";
import { formatBlocks, parseGpt } from "../language/index.js";
import { readText } from "../loader/index.js";
import { looksLikeOpenApi } from "../openapi/index.js";

export function define(command: Command): void {
  command
    .argument("<file...>", '.gpt files, or "-" for standard input')
    .option("-w, --write", "rewrite the files instead of printing them")
    .action(async (files: string[], flags: { write?: boolean }) => {
      for (const file of files) {
        await format(file, flags.write === true && file !== "-").catch((error: unknown) => {
          printProblems([toProblem(error, { file })]);
          process.exitCode = 1;
        });
      }
    });
}

async function format(file: string, write: boolean): Promise<void> {
  const { text, guessedAtLine } =
    file === "-" ? decodeText(await buffer(process.stdin), file) : await readText(file, "maxGptBytes", DEFAULT_LIMITS);
  const isOtherFormat =
    /\.(?!gpt$)\w+$/i.test(file) || (/^(?:\{|openapi:|swagger:)/.test(text) && looksLikeOpenApi(text));
  if (write && isOtherFormat) {
    throw new GptserveError("invalid", "this is not a .gpt file, so it is left as it is", {
      fix: "Leave out --write.",
    });
  }
  if (write && guessedAtLine) {
    throw new GptserveError("invalid", "this file is not UTF-8, so rewriting it could change its text", {
      at: { file, line: guessedAtLine },
      fix: "Save it as UTF-8.",
    });
  }
  const { blocks, warnings } = parseGpt(text, file);
  printProblems(warnings);
  const formatted = formatBlocks(blocks);
  if (!write) process.stdout.write(formatted);
  else if (formatted !== (await readFile(file, "utf8"))) await writeFile(file, formatted);
}
