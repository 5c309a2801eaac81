import { existsSync, readFileSync } from "node:fs";
import { stripVTControlCharacters } from "node:util";
import { parseSync, type Rolldown } from "vite";
import {
  decodeText,
  displayPath,
  lineAt,
  messageOf,
  type Problem,
  shorten,
  toProblem,
} from "../../../../base/index.js";

function textOf(file: string): string {
  return existsSync(file) ? decodeText(readFileSync(file), displayPath(file)).text : "";
}

/** The line of `file` that holds the first of `candidates` to be found in it. */
export function lineOf(file: string, ...candidates: readonly string[]): number | undefined {
  const text = textOf(file);
  const offset = candidates.map((candidate) => text.indexOf(candidate)).find((at) => at >= 0);
  return offset === undefined ? undefined : lineAt(text, offset);
}

/** Turns whatever a build threw into one problem with a file and, where one is known, a line. */
export function explain(thrown: unknown, widgetFile: string): Problem {
  const error = (thrown as { errors?: Rolldown.RolldownError[] } | undefined)?.errors?.[0];
  if (!error || error.name === "GptserveError") return toProblem(error ?? thrown, { file: displayPath(widgetFile) });

  const named = error.loc?.file ?? error.id;
  const file = named && existsSync(named) ? named : widgetFile;
  const [summary = ""] = stripVTControlCharacters(messageOf(error)).trim().split("\n");
  const message = shorten(summary.replace(/^(\[[\w:-]+\] |\w*Error: )+/, "").replace(/^.*\.css:\d+:\d+: /, ""), 500);
  const line = file === named ? lineIn(file, error, message) : undefined;
  return { severity: "error", message, at: { file: displayPath(file), line } };
}

// An import is checked after types and blank lines are gone, so the line that Vite gives for it is not the file's.
function lineIn(file: string, error: Rolldown.RolldownError, message: string): number | undefined {
  if (error.code !== "MISSING_EXPORT") return error.loc?.line;
  const text = textOf(file);
  const name = /"(.+?)"/.exec(message)?.[1];
  const entries = parseSync(file, text).module.staticImports.flatMap((statement) => statement.entries);
  const entry = entries.find(({ importName }) => (importName.name ?? "default") === name);
  return entry && lineAt(text, entry.localName.start);
}
