// Turns what people type into values, and back.
import type { Shape } from "./shape.js";
import { Unfinished } from "./values.js";

/** A number, or the digits of an integer that a number cannot hold, which the server sends as a number. */
export function readNumber(typed: string, { types }: Pick<Shape, "types">, locale: string): unknown {
  const usesComma = (1.5).toLocaleString(locale).includes(",");
  // "1,500" could be two numbers, so a comma counts only where the locale writes decimals with one.
  const text = (usesComma ? typed.replace(",", ".") : typed).normalize("NFKC").replace("−", "-").trim();
  const number = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : Number.NaN;
  if (/^[+-]?\d+$/.test(text) && !Number.isSafeInteger(number)) return BigInt(text).toString();
  // Such a locale writes a thousand as "1.000".
  if (usesComma && /^\s*[+-]?[1-9]\d{0,2}\.\d{3}\s*$/.test(typed))
    return new Unfinished("Enter a number without separators.");
  if (types.includes("number")) return Number.isFinite(number) ? number : new Unfinished("Enter a number.");
  return /^[+-]?\d+(\.0?)?$/.test(text) ? number : new Unfinished("Enter a whole number.");
}

/** Text, unless the field also takes numbers and this is plainly one. */
export function readText(text: string, { types }: Shape, before: unknown): unknown {
  const number = Number(text);
  const fits = types.includes("number")
    ? Number.isFinite(number)
    : types.includes("integer") && Number.isSafeInteger(number);
  if (fits && String(number) === text && !(typeof before === "string" && /^[\d.]+$/.test(before))) return number;
  // A text area turns every line break into "\n".
  return typeof before === "string" && before.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text;
}

export function readJson(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    const outsideStrings = text.replace(/"(?:[^"\\]|\\.)*"/g, "");
    const isRounded = outsideStrings
      .match(/(?<![\d.])\d{16,}(?![\d.e])/gi)
      ?.some((digits) => String(Number(digits)) !== digits);
    return isRounded ? new Unfinished("Put numbers of over 15 digits in quotes.") : value;
  } catch {
    return new Unfinished("This is not valid JSON.");
  }
}

const MOMENT = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d)?(?:\.\d+)?(Z|[+-]\d\d:?\d\d)?$/i;

/** For a `datetime-local` input, in the user's time zone. Empty if the value is no date-time. */
export function writeMoment(value: unknown): string {
  const [, day, time, seconds = "", zone] = MOMENT.exec(String(value)) ?? [];
  const date = new Date(`${day}T${time}${seconds}${zone?.toUpperCase() ?? "Z"}`);
  if (!day || Number.isNaN(date.getTime())) return "";
  const shift = zone ? date.getTimezoneOffset() * 60_000 : 0;
  return new Date(date.getTime() - shift).toISOString().slice(0, 16);
}

/** In UTC, unless the API gave the earlier value without a zone. */
export function readMoment(text: string, before: unknown): unknown {
  const date = new Date(text);
  if (!/^\d{4}-/.test(text) || Number.isNaN(date.getTime())) return new Unfinished("Enter a whole date.");
  const earlier = MOMENT.exec(String(before));
  return earlier && !earlier[4] ? `${text.slice(0, 16)}:00` : date.toISOString().replace(".000", "");
}
