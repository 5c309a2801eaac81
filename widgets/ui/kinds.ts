import { type Fields, isBlank, isFields, valueAt } from "../_shared/data.js";
import { linkUrl } from "../_shared/urls.js";
import { currencyCode, isDate } from "./format.js";

export type Kind =
  "blank" | "boolean" | "code" | "number" | "money" | "date" | "state" | "link" | "prose" | "text" | "list" | "object";

/** The last part of a field's path as words: `order.unitPrice` is "unit price". */
export function wordsOf(name: string): string {
  return name
    .slice(name.lastIndexOf(".") + 1)
    .replace(/([a-z\d])([A-Z])/g, "$1 $2")
    .replace(/[_\s-]+/g, " ")
    .trim()
    .toLowerCase();
}

const CODE =
  /(^| )(i?ids?|uu?id|guid|pk|key|years?|zip|postcode|code|port|number|no|nr|phone|sku|isbn|ean|version|pin|status|index|lat|lng|lon|latitude|longitude)$|^(year|id) /;
const MONEY =
  /(^| )(price|cost|amount|total|subtotal|balance|fee|tax|revenue|salary|budget|refund)s?( (due|paid|net|gross|refunded|remaining))?$/;
const STATE = /(^| )(status|state|stage|phase|priority|severity|conclusion|visibility)$/;
const MOMENT = /(^| )(at|date|time|timestamp|created|updated|modified|expires)$/;
const PROSE = /(^| )(description|body|notes?|summary|comment|content|bio|markdown|details)$/;

export const isCodeName = (name: string): boolean => CODE.test(wordsOf(name));

/** The currency that a record gives for one of its fields. */
export function currencyIn(record: Fields | undefined, name: string): string | undefined {
  const parent = name.slice(0, name.lastIndexOf(".") + 1);
  const usual = ["currency", "currency_code", "currencyCode", "Currency"];
  const paths = [`${name}_currency`, `${name}Currency`, ...usual.map((key) => parent + key), ...usual];
  return paths.map((path) => currencyCode(valueAt(record, path))).find(Boolean);
}

/** The record, with the currency of the record around it unless it names its own. */
export function withCurrency(record: object, currency: string | undefined): Fields {
  return currency && !currencyIn({ ...record }, "") ? { currency, ...record } : { ...record };
}

/** Milliseconds, if the number is a Unix time from 2001 to 2096 in seconds or milliseconds. */
export function momentOf(value: number): number | undefined {
  return [value * 1000, value].find((time) => time >= 1e12 && time < 4e12);
}

/** Payment APIs such as Stripe's send `{amount: 1999, currency: "usd"}` for $19.99, so a sign would mislead. */
function mayBeCents(value: number, words: string, schema: Fields, record: Fields | undefined): boolean {
  if (!Number.isInteger(value)) return false;
  const isLikeStripe = words.includes("amount") && /^[a-z]{3}$/.test(String(record?.currency));
  return isLikeStripe || /\bcents\b|minor unit|smallest (currency )?unit/i.test(String(schema.description));
}

/** Go and .NET write a time that was never set as the first moment of the year 1. */
export const isUnsaid = (value: unknown): boolean =>
  isBlank(value) || (typeof value === "string" && value.startsWith("0001-01-01T00:00:00"));

/** How a value is best shown, from the value itself, its field's name and its schema. */
export function kindOf(value: unknown, name = "", schema?: unknown, record?: Fields): Kind {
  if (isUnsaid(value)) return "blank";
  if (typeof value === "boolean") return "boolean";
  if (typeof value === "object") return Array.isArray(value) ? "list" : "object";
  const words = wordsOf(name);
  const hints = isFields(schema) ? schema : {};
  if (typeof value === "number") {
    if (MOMENT.test(words) && momentOf(value)) return "date";
    if (CODE.test(words) && !words.startsWith("number of")) return "code";
    return MONEY.test(words) && !mayBeCents(value, words, hints, record) ? "money" : "number";
  }
  const text = String(value);
  if (isDate(text)) return "date";
  if (linkUrl(text)) return "link";
  if (MONEY.test(words) && /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text)) return "money";
  const inAddress = words.endsWith("state") && Object.keys(record ?? {}).some((key) => /city|zip|postal/i.test(key));
  const isState = STATE.test(words) && !inAddress && !/address\./i.test(name);
  if (text.length <= 30 && (isState || (Array.isArray(hints.enum) && !words.includes("currency")))) return "state";
  if (CODE.test(words) && !/\s/.test(text)) return "code";
  return PROSE.test(words) || text.length > 120 || text.includes("\n") ? "prose" : "text";
}

const NAMES = [
  "title",
  "name",
  "full name",
  "display name",
  "label",
  "subject",
  "headline",
  "summary",
  "login",
  "username",
  "email",
];

/** The field that names a record, if one has a usual name. */
export function nameFieldOf(record: Fields): string | undefined {
  const keys = Object.keys(record).filter((key) => typeof record[key] === "string" && !isBlank(record[key]));
  const words = keys.map(wordsOf);
  return NAMES.map((name) => keys[words.indexOf(name)]).find(Boolean);
}

/** Addresses and tokens, which are there for programs. */
export function isTechnical(value: unknown, name: string): boolean {
  const kind = kindOf(value, name);
  return kind === "link"
    ? /(^| )(url|uri|href|self)$/.test(wordsOf(name))
    : kind === "code" && String(value).length > 14;
}
