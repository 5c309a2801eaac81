import { formatValue, type Item, isBlank, numberOf, valueAt } from "../_shared/index.js";

export interface Order {
  readonly column: string;
  readonly descending: boolean;
}

const collator = new Intl.Collator(undefined, { numeric: true });

/** Numbers come before text, and empty cells last in either direction. */
export function sorted(rows: readonly Item[], { column, descending }: Order): Item[] {
  const keyed = rows.map((row) => {
    const value = valueAt(row.raw, column);
    const number = numberOf(value);
    return {
      row,
      number: number ?? 0,
      text: formatValue(value),
      kind: isBlank(value) ? 2 : Number(number === undefined),
    };
  });
  const sign = descending ? -1 : 1;
  keyed.sort((a, b) => a.kind - b.kind || sign * (a.number - b.number || collator.compare(a.text, b.text)));
  return keyed.map(({ row }) => row);
}

const folded = (text: string): string => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** Makes a test of whether a row shows every word of a query. Each row's text is worked out once, on first use. */
export function matcher(columns: readonly string[]): (query: string) => (row: Item) => boolean {
  const texts = new Map<Item, string>();
  return (query) => {
    const words = folded(query).split(/\s+/).filter(Boolean);
    return (row) =>
      words.every((word) => {
        const text =
          texts.get(row) ?? folded(columns.map((column) => formatValue(valueAt(row.raw, column))).join("\n"));
        texts.set(row, text);
        return text.includes(word);
      });
  };
}
