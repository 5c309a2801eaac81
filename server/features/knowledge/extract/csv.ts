import Papa from "papaparse";
import { rowOf } from "./outline.js";
import type { Extracted } from "./types.js";

const SAMPLE_ROWS = 50;

/** A table with its header, or undefined. Unless `isNamed` as a table, the text must be very regular to count. */
export function readCsv(source: string, isNamed: boolean): Extracted | undefined {
  const [hint = "", declared] = /^"?sep=(.)"?\n/i.exec(source) ?? [];
  const text = source.slice(hint.length);
  const shapes = (declared ? [declared] : ["\t", ";", ",", "|"]).map((delimiter) => shapeOf(text, delimiter));
  const [shape] = shapes.filter(({ width }) => width > 1).sort((a, b) => b.share - a.share || b.width - a.width);
  if (!shape || !(isNamed || declared || shape.isRegular)) return undefined;
  let { data, errors } = Papa.parse<string[]>(text, { delimiter: shape.delimiter, newline: "\n" });
  const warnings = errors
    .slice(0, 1)
    .map(({ row = 0 }) => `row ${row + 1} has a stray quote, so quotes were read as text`);
  if (errors.length) data = text.split("\n").map((line) => line.split(shape.delimiter));
  const rows = data.map(rowOf);
  const at = headerIndex(data.slice(0, SAMPLE_ROWS));
  const above = rows.slice(0, at).filter(Boolean);
  const header = rows[at] ?? "";
  const first = rows.findIndex((row, index) => index > at && row);
  const table =
    first < 0 ? { text: header } : { text: rows.slice(first).join("\n").trimEnd(), header, firstRow: first + 1 };
  return {
    mediaType: shape.delimiter === "\t" ? "text/tab-separated-values" : "text/csv",
    title: above[0],
    sections: [{ text: above.join("\n") }, table],
    warnings,
  };
}

interface Shape {
  readonly delimiter: string;
  /** The commonest number of cells, and the share of rows that have it. */
  readonly width: number;
  readonly share: number;
  readonly isRegular: boolean;
}

function shapeOf(text: string, delimiter: string): Shape {
  const options = { delimiter, preview: SAMPLE_ROWS, skipEmptyLines: true };
  const { data } = Papa.parse<string[]>(text.slice(0, 64 * 1024), options);
  const widths = data.map((row) => row.length);
  const count = (width: number): number => widths.filter((other) => other === width).length;
  const [width = 0] = widths.filter((cells) => cells > 1).sort((a, b) => count(b) - count(a) || b - a);
  const share = count(width) / widths.length;
  // Prose has a space after its commas, and indented text an empty first cell.
  const isRegular =
    share > 0.9 && data.length > 2 && !data.some((row) => row[1]?.startsWith(" ") || !row[0] || !row.at(-1));
  return { delimiter, width, share, isRegular };
}

/** The first row that is about as full as the rest: titles above it fill one or two cells. */
function headerIndex(rows: readonly string[][]): number {
  const filled = rows.map((row) => row.filter((cell) => cell.trim()).length);
  const counts = filled.filter(Boolean).sort((a, b) => a - b);
  const usual = counts[counts.length >> 1] ?? 0;
  return Math.max(
    0,
    filled.findIndex((count) => count > usual / 2),
  );
}
