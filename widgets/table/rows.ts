import { formatValue, type Item, isBlank, isFields, numberOf, valueAt } from "../_shared/index.js";
import { nameFieldOf, type Sort } from "../ui/index.js";

/** A date as its moment, since the same moment has another text in each zone. */
function magnitudeOf(value: unknown): number | undefined {
  const isDate = typeof value === "string" && /^\d{4}-\d\d-\d\d/.test(value);
  return numberOf(isDate ? Date.parse(value) : (valueAt(value, "amount") ?? value));
}

/** Numbers come before text, and empty cells last in either direction. */
export function sorted(rows: readonly Item[], { column, descending }: Sort, locale: string): Item[] {
  const collator = new Intl.Collator(locale, { numeric: true });
  const keyed = rows.map((row) => {
    const value = valueAt(row.raw, column);
    const number = magnitudeOf(value);
    return {
      row,
      number: number ?? 0,
      text: formatValue(valueAt(value, nameFieldOf(isFields(value) ? value : {}) ?? "") ?? value),
      kind: isBlank(value) ? 2 : Number(number === undefined),
    };
  });
  const sign = descending ? -1 : 1;
  keyed.sort((a, b) => a.kind - b.kind || sign * (a.number - b.number || collator.compare(a.text, b.text)));
  return keyed.map(({ row }) => row);
}

const folded = (text: string): string => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** Makes a test of whether a row has every word of a query. Each row's text is worked out once, on first use. */
export function matcher(textOf: (row: Item) => string): (query: string) => (row: Item) => boolean {
  const texts = new Map<Item, string>();
  return (query) => {
    const words = folded(query).split(/\s+/).filter(Boolean);
    return (row) =>
      words.every((word) => {
        const text = texts.get(row) ?? folded(textOf(row));
        texts.set(row, text);
        return text.includes(word);
      });
  };
}
