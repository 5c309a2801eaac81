import { type Fields, isBlank, isFields, keysOf, valueAt } from "../_shared/data.js";
import { isTechnical, isUnsaid, type Kind, kindOf, nameFieldOf, wordsOf } from "./kinds.js";
import { schemaAt } from "./schema.js";

const SAMPLE = 50;

/** The kind of a column's first value, and "blank" if it has none. */
function columnKind(rows: readonly Fields[], column: string, schema?: unknown): Kind {
  const row = rows.slice(0, SAMPLE).find((row) => !isUnsaid(valueAt(row, column)));
  return kindOf(valueAt(row, column), column, schemaAt(schema, column), row);
}

/** The column that names each row: a usual name, or else the first text, or else the id. */
export function titleFieldOf(rows: readonly Fields[], among: readonly string[] = keysOf(rows)): string | undefined {
  const sample = Object.fromEntries(
    among.map((key) => [
      key,
      rows
        .slice(0, SAMPLE)
        .map((row) => valueAt(row, key))
        .find((value) => !isBlank(value)),
    ]),
  );
  const first = (kind: Kind): string | undefined => among.find((key) => columnKind(rows, key) === kind);
  return nameFieldOf(sample) ?? first("text") ?? first("prose") ?? first("code") ?? among[0];
}

const WORTH: Record<Kind, number> = {
  state: 9,
  money: 8,
  text: 6,
  date: 6,
  number: 5,
  boolean: 4,
  object: 5,
  list: 4,
  code: 3,
  prose: 2,
  link: 1,
  blank: 0,
};

/** Columns in the order of their use to a reader: the title and states first, addresses and tokens last. */
export function ranked(
  rows: readonly Fields[],
  columns: readonly string[],
  title?: string,
  schema?: unknown,
): string[] {
  const sample = rows.slice(0, SAMPLE);
  const seen = new Map<Kind, number>();
  // What people quote, where a record has both that and an id.
  const reference = ["number", "sku", "key", "id"]
    .map((name) => columns.find((column) => column !== title && wordsOf(column) === name))
    .find(Boolean);
  const scored = columns.map((column) => {
    const kind = columnKind(sample, column, schema);
    const values = sample.map((row) => valueAt(row, column)).filter((value) => !isUnsaid(value));
    const [first] = values;
    const inner: unknown = Array.isArray(first) ? first[0] : first;
    const isToken = kind === "code" && String(first).length > 14;
    if (column === title) return { column, score: 100 };
    if (isToken || (isFields(inner) && !nameFieldOf(inner))) return { column, score: 0.5 };
    if (column === reference) return { column, score: 7 };
    // A fourth date says less than a first number.
    const before = seen.get(kind) ?? 0;
    if (kind !== "code") seen.set(kind, before + 1);
    return { column, score: (WORTH[kind] * 0.8 ** before * values.length) / Math.max(sample.length, 1) };
  });
  return scored.sort((a, b) => b.score - a.score).map(({ column }) => column);
}

/** Without the columns that hold only addresses and tokens, or nothing, unless too few would be left. */
export function readable(rows: readonly Fields[], columns: readonly string[], title?: string): readonly string[] {
  const says = (value: unknown, column: string): boolean => !isUnsaid(value) && !isTechnical(value, column);
  const kept = columns.filter((column) => column === title || rows.some((row) => says(valueAt(row, column), column)));
  return kept.length > 2 ? kept : columns;
}

export interface Column {
  readonly name: string;
  readonly kind: Kind;
  readonly decimals: number;
  /** Dates within a day or two of each other differ by their times. */
  readonly needsTime: boolean;
  readonly isLong: boolean;
}

export function columnOf(rows: readonly Fields[], name: string, schema: unknown): Column {
  const kind = columnKind(rows, name, schema);
  const texts = rows
    .map((row) => valueAt(row, name))
    .flatMap((value) => (isBlank(value) ? [] : typeof value === "object" ? JSON.stringify(value) : String(value)));
  const places = texts.map((text) => /^-?\d+\.(\d+)$/.exec(text)?.[1]?.length ?? 0);
  const days = new Set(texts.map((text) => text.slice(0, 10)));
  return {
    name,
    kind,
    decimals: Math.min(Math.max(0, ...places), 2),
    needsTime: kind === "date" && days.size * 2 <= new Set(texts).size,
    isLong: kind !== "date" && kind !== "state" && texts.some((text) => text.length > 22),
  };
}
