import { existsSync, readFileSync } from "node:fs";
import { decodeText, type Location } from "../../../base/index.js";
import type { Fault } from "./rules.js";

const indentOf = (line: string): number => line.search(/\S|$/);

/**
 * The line of a fault, in the options that start at `at`. Loading keeps no deeper places, so this follows the path's
 * words down the indented block, as far as they are written there.
 */
export function placeOf(at: Location, path: Fault["path"]): Location {
  if (!at.line || !existsSync(at.file)) return at;
  const lines = decodeText(readFileSync(at.file), at.file).text.split("\n");
  const block = lines.slice(at.line - 1);
  const indent = indentOf(block[0] ?? "");
  const end = block.findIndex((line, index) => index > 0 && /^\s*[^\s#]/.test(line) && indentOf(line) <= indent);
  if (end > 0) block.length = end;
  let found = 0;
  for (const step of path) {
    const below = [...block.entries()].slice(found);
    const match =
      typeof step === "number"
        ? itemsIn(below.slice(1))[step]
        : below.find(([, line]) => !/^\s*#/.test(line) && hasWord(line, step));
    found = match?.[0] ?? found;
  }
  return { file: at.file, line: at.line + found };
}

/** The lines that start the entries of a list, in YAML or JSON. */
function itemsIn(lines: readonly [number, string][]): [number, string][] {
  const starts = lines.filter(([, line]) => /^\s*[-{]/.test(line));
  return starts.filter(([, line]) => indentOf(line) === indentOf(starts[0]?.[1] ?? ""));
}

function hasWord(line: string, word: string): boolean {
  return line.split(word).some((before, index, parts) => {
    const after = parts[index + 1];
    return after !== undefined && !/\w$/.test(before) && !/^\w/.test(after);
  });
}
