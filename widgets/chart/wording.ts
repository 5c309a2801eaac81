// A chart's numbers and dates, as the user's locale writes them.
import type { Format } from "../ui/index.js";
import type { Chart, Series } from "./series.js";

const MONTH = /^\d{4}-(0[1-9]|1[0-2])$/;
const DAY = /^\d{4}-\d\d-\d\d$/;
const MOMENT = /^\d{4}-\d\d-\d\dT\d\d:\d\d/;
const ZONE = /(Z|[+-]\d\d:\d\d)$/;

export function amountOf(value: number, series: Series, format: Format): string {
  const currency = series.currency ?? format.currency;
  return currency ? format.money(value, currency) : format.number(value);
}

/** Writes short numbers, such as 12K, with a currency if all the series share one. */
export function shortNumbers(chart: Chart, format: Format, digits: number): Intl.NumberFormat {
  const [currency, ...others] = new Set(chart.series.map((series) => series.currency ?? format.currency));
  const money = currency && others.length === 0 ? ({ style: "currency", currency } as const) : {};
  return new Intl.NumberFormat(format.locale, { notation: "compact", maximumSignificantDigits: digits, ...money });
}

export interface Names {
  readonly areDates: boolean;
  /** For the axis, without what all the labels share. */
  short(label: string): string;
  whole(label: string): string;
}

export function namesFor(labels: readonly string[], format: Format): Names {
  const pattern = [MONTH, DAY, MOMENT].find((one) => labels.every((label) => one.test(label)));
  // A time with no zone is shown as it is written.
  const isZoned = pattern === MOMENT && labels.every((label) => ZONE.test(label));
  const timeOf = (label: string): number => Date.parse(pattern === MOMENT && !ZONE.test(label) ? `${label}Z` : label);
  const times = pattern ? labels.map(timeOf) : [Number.NaN];
  if (times.some(Number.isNaN)) return { areDates: false, short: String, whole: String };
  const writer = (parts: Intl.DateTimeFormatOptions): ((label: string) => string) => {
    const dates = new Intl.DateTimeFormat(format.locale, { ...parts, timeZone: isZoned ? undefined : "UTC" });
    return (label) => dates.format(timeOf(label));
  };
  const days = (Math.max(...times) - Math.min(...times)) / 86_400_000;
  const year = new Set(labels.map((label) => label.slice(0, 4))).size > 1 ? ("numeric" as const) : undefined;
  if (pattern === MONTH) {
    return {
      areDates: true,
      short: writer({ month: "short", year }),
      whole: writer({ month: "long", year: "numeric" }),
    };
  }
  const day = { month: "short", day: "numeric" } as const;
  const isHourly = pattern === MOMENT && days < labels.length / 2 && days < 4;
  const parts = isHourly ? ({ ...(days >= 1 && day), hour: "numeric", minute: "2-digit" } as const) : { ...day, year };
  return { areDates: true, short: writer(parts), whole: (label) => format.date(label) };
}
