import { useLocale, useWidgetOptions } from "gptserve/widget";
import { useMemo } from "react";
import type { Fields } from "../_shared/data.js";

export interface Format {
  readonly locale: string;
  /** The option `currency`, for amounts whose record names none. */
  readonly currency?: string;
  /** Grouped, with at least `decimals` digits after the point. */
  number(value: number | `${number}`, decimals?: number): string;
  /** With the currency's sign if there is one, and otherwise with two decimals. */
  money(value: number | `${number}`, currency?: string): string;
  /** From ISO 8601 or milliseconds. Other text comes back as it is. */
  date(value: string | number, withTime?: boolean): string;
}

const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$/;

export const isDate = (text: string): boolean => ISO_DATE.test(text);

/** An ISO 4217 code in capitals, if the value is one. */
export function currencyCode(value: unknown): string | undefined {
  const code = typeof value === "string" ? value.toUpperCase() : "";
  return /^[A-Z]{3}$/.test(code) ? code : undefined;
}

/** Making an Intl formatter costs far more than using one. */
function cached<Options, Made>(make: (options: Options) => Made): (options: Options) => Made {
  const made = new Map<string, Made>();
  return (options) => {
    const key = JSON.stringify(options);
    const found = made.get(key) ?? make(options);
    made.set(key, found);
    return found;
  };
}

/** Without the noise of arithmetic: 19.9 × 3 is 59.7, and 37 ÷ 3 is 12.33. Up to eight decimals are taken as meant. */
function tidy(value: number | `${number}`): number | `${number}` {
  if (typeof value !== "number" || Number.isInteger(value)) return value;
  const clean = Number(value.toPrecision(15));
  if (Number(clean.toFixed(8)) === clean) return clean;
  return Number(Math.abs(clean) < 1 ? clean.toPrecision(4) : clean.toFixed(2));
}

function formatFor(locale: string, currency: string | undefined): Format {
  const numbers = cached((options: Intl.NumberFormatOptions) => new Intl.NumberFormat(locale, options));
  const dates = cached((options: Intl.DateTimeFormatOptions) => new Intl.DateTimeFormat(locale, options));
  const number: Format["number"] = (value, decimals = 0) =>
    numbers({ minimumFractionDigits: decimals, maximumFractionDigits: 20 }).format(tidy(value));
  return {
    locale,
    currency,
    number,
    money(value, code = currency) {
      if (!currencyCode(code)) return number(value, 2);
      return numbers({ style: "currency", currency: code, maximumFractionDigits: 20 }).format(tidy(value));
    },
    date(value, withTime = true) {
      const [, day, time, zone] = typeof value === "string" ? (ISO_DATE.exec(value) ?? []) : [];
      if (typeof value === "string" && !day) return value;
      const offset = zone?.replace("UTC", "Z").replace(/^([+-]\d\d):?(\d\d)?$/, (_, h, m = "00") => `${h}:${m}`);
      const date = new Date(day ? `${day}T${time ?? "00:00"}${offset ?? "Z"}` : value);
      // Date would turn 30 February into a day in March.
      const isReal = !day || new Date(`${day}T00:00Z`).getUTCDate() === Number(day.slice(8));
      if (Number.isNaN(date.getTime()) || !isReal) return String(value);
      return dates({
        dateStyle: "medium",
        timeStyle: withTime && (time || !day) ? "short" : undefined,
        // A value with no zone is shown as it is written, wherever the user is.
        timeZone: day && !zone ? "UTC" : undefined,
      })
        .format(date)
        .replace(/(?<=\d)\s(?=[AP]M)/, "\u00a0");
    },
  };
}

const formats = cached(([locale, currency]: [string, string?]) => formatFor(locale, currency));

/** Writes numbers, money and dates in the user's locale. */
export function useFormat(): Format {
  const locale = useLocale();
  const currency = currencyCode(useWidgetOptions<Fields>().currency);
  return useMemo(() => formats([locale, currency]), [locale, currency]);
}
