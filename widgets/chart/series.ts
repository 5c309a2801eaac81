import {
  clip,
  type Fields,
  formatValue,
  isBlank,
  isFields,
  keysOf,
  labelOf,
  listOf,
  namesOf,
  numberOf,
  type Options,
  rowsOf,
  valueAt,
} from "../_shared/index.js";
import { currencyIn, kindOf } from "../ui/kinds.js";

export interface Series {
  readonly name: string;
  /** The one that all its rows name, if it is named like money. */
  readonly currency: string | undefined;
  readonly color: string;
  /** One for each label. Undefined is a gap. */
  readonly values: readonly (number | undefined)[];
}

export interface Chart {
  readonly type: "bar" | "line" | "pie";
  readonly x: string;
  readonly labels: readonly string[];
  readonly series: readonly Series[];
  /** How many rows there were, drawn or not. */
  readonly total: number;
}

export const COLORS = 6;
const MAX_POINTS = { bar: 60, line: 10_000, pie: 10_000 };
const TIME_NAME = /^(date|time|timestamp|year|quarter|month|week|day|hour)$/i;

export const colorOf = (place: number): string => `var(--series-${place + 1})`;

/** `{apples: 3, pears: 5}` is a chart's data too. */
function pointsOf(data: unknown, options: Options): Fields[] {
  if (!isFields(data) || options.items !== undefined || listOf(data, options)) return rowsOf(data, options);
  const entries = Object.entries(data);
  if (entries.some(([, value]) => numberOf(value) === undefined)) return [data];
  return entries.map(([label, value]) => ({ label, value }));
}

function currencyOf(rows: readonly Fields[], field: string): string | undefined {
  const [first, ...others] = kindOf(1, field) === "money" ? new Set(rows.map((row) => currencyIn(row, field))) : [];
  return others.length === 0 ? first : undefined;
}

/** What to draw, or undefined if the data has no numbers. */
export function chartOf(data: unknown, options: Options): Chart | undefined {
  const all = pointsOf(data, options);
  const keys = keysOf(all);
  const sample = (key: string): unknown[] =>
    all
      .slice(0, 200)
      .map((row) => valueAt(row, key))
      .filter((value) => !isBlank(value));
  const isNumeric = (key: string): boolean =>
    sample(key).length > 0 && sample(key).every((value) => numberOf(value) !== undefined);
  const x =
    namesOf(options.x)?.[0] ??
    keys.find((key) => TIME_NAME.test(key) || key === "x") ??
    keys.find((key) => !isNumeric(key) && typeof sample(key)[0] === "string");
  const names =
    namesOf(options.series) ?? keys.filter((key) => key !== x && !/^id$|_id$|Id$/.test(key) && isNumeric(key));
  const isTime = x === undefined || TIME_NAME.test(x) || /^\d{4}-\d\d/.test(String(sample(x)[0]));
  const type =
    (["bar", "line", "pie"] as const).find((name) => name === options.type) ??
    (isTime && all.length > 2 ? "line" : "bar");
  const rows = all.slice(0, MAX_POINTS[type]);
  const series = names.slice(0, type === "pie" ? 1 : COLORS).map((name, place) => ({
    name: clip(labelOf(name), 60),
    currency: currencyOf(rows, name),
    color: colorOf(place),
    values: rows.map((row) => numberOf(valueAt(row, name))),
  }));
  if (!series.some(({ values }) => values.some((value) => value !== undefined))) return undefined;
  const labels = rows.map((row, place) => clip(formatValue(x === undefined ? place + 1 : valueAt(row, x)), 100));
  return { type, x: x === undefined ? "Row" : labelOf(x), labels, series, total: all.length };
}

/** About five round numbers that span the values. */
export function ticksOf(low: number, high: number): number[] {
  const rough = high / 4 - low / 4 || Math.abs(high) / 4 || 1;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((factor) => factor * unit >= rough) ?? 10);
  const first = Math.floor(low / step);
  const count = Math.max(Math.ceil(high / step) - first, 1);
  return Array.from({ length: count + 1 }, (_, place) => (first + place) * step);
}
