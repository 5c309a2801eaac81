import { buffer } from "node:stream/consumers";
import type { Command } from "commander";
import { DEFAULT_LIMITS, decodeText } from "../base/index.js";
import { printProblems } from "../core/index.js";
import { parseGpt, toUpstreamJson } from "../language/index.js";
import { readText } from "../loader/index.js";

export function define(command: Command): void {
  command
    .argument("<file>", 'a .gpt file, or "-" for standard input')
    .option("-p, --pretty-print", "indent the JSON")
    .action(async (file: string, flags: { prettyPrint?: boolean }) => {
      const { text } =
        file === "-"
          ? decodeText(await buffer(process.stdin), file)
          : await readText(file, "maxGptBytes", DEFAULT_LIMITS);
      const document = parseGpt(text, file);
      printProblems(document.warnings);
      console.log(JSON.stringify(toUpstreamJson(document), null, flags.prettyPrint ? 2 : undefined));
    });
}
