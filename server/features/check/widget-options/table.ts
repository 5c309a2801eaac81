// Every option of the built-in widgets. A widget that reads a new one adds it here, or `check` reports it.
import { isObject } from "../../../base/index.js";

export interface Rule {
  /** Completes "It must be …". */
  readonly expects: string;
  fits(value: unknown): boolean;
  /** The only words that it may be. */
  readonly choices?: readonly string[];
  /** The fields that a fitting value names: of a row, unless `ofReply`. */
  fields?(value: unknown): string[];
  readonly ofReply?: boolean;
}

export type Rules = Readonly<Record<string, Rule>>;

const isText = (value: unknown): value is string => typeof value === "string";

/** A list of names, or one text with commas. */
export function namesIn(value: unknown): string[] {
  const parts: unknown[] = isText(value) ? value.split(",") : Array.isArray(value) ? value : [];
  return parts.flatMap((part) => (isText(part) && part.trim()) || []);
}

/** Each `{field}` in a text, or in the texts of a list or a mapping. */
function placeholdersIn(value: unknown): string[] {
  if (isText(value)) return [...value.matchAll(/\{([^{}]+)\}/g)].flatMap(([, name]) => name ?? []);
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(placeholdersIn) : [];
}

const orFalse = (rule: Rule): Rule => ({
  ...rule,
  expects: `${rule.expects}, or false`,
  fits: (value) => value === false || rule.fits(value),
});
const oneOf = (...choices: string[]): Rule => ({
  expects: `one of ${choices.join(", ")}`,
  fits: (value) => choices.some((choice) => choice === value),
  choices,
});

const text: Rule = { expects: "text", fits: isText };
const mapping: Rule = { expects: "a mapping", fits: isObject };
const names: Rule = {
  expects: "a list of names",
  fits: (value) => isText(value) || (Array.isArray(value) && value.every(isText)),
};
const field: Rule = { expects: "a field's name", fits: isText, fields: (value) => (isText(value) ? [value] : []) };
const fields: Rule = { ...names, fields: namesIn };
const pageSize: Rule = {
  expects: "a whole number from 1 to 100",
  fits: (value) => /^\d+$/.test(String(value)) && Number(value) >= 1 && Number(value) <= 100,
};
const isTexts = (value: unknown): boolean => isObject(value) && Object.values(value).every(isText);

const EVERY_WIDGET: Rules = {
  heading: orFalse(text),
  labels: {
    expects: 'translations by locale, such as {"de": {"Save": "Speichern"}}',
    fits: (value) => isObject(value) && Object.values(value).every((part) => isText(part) || isTexts(part)),
  },
  currency: { expects: "a currency's code, such as EUR", fits: (value) => isText(value) && /^[a-z]{3}$/i.test(value) },
  // Loading judges its content.
  csp: { expects: "a mapping", fits: () => true },
};
const ROWS: Rules = { ...EVERY_WIDGET, items: { ...field, ofReply: true } };
const ROLES = ["title", "subtitle", "description", "image", "video", "link", "lat", "lng", "rating", "price"];
const CARDS: Rules = {
  ...ROWS,
  ...Object.fromEntries(ROLES.map((role) => [role, orFalse(field)])),
  actions: { expects: "a list of mappings", fits: (value) => Array.isArray(value) && value.every(isObject) },
};
const TABLE: Rules = { ...CARDS, columns: fields, pageSize };
const VIEWS = {
  table: TABLE,
  list: { ...CARDS, pageSize },
  detail: { ...CARDS, fields },
  chart: { ...TABLE, type: oneOf("bar", "line", "pie"), x: fields, series: fields },
  markdown: { ...EVERY_WIDGET, text: { ...fields, ofReply: true } },
  carousel: CARDS,
  album: CARDS,
  video: CARDS,
  map: {
    ...CARDS,
    tiles: orFalse({
      expects: "a URL with {z}, {x} and {y}",
      fits: (value) => isText(value) && ["{z}", "{x}", "{y}"].every((part) => value.includes(part)),
    }),
    attribution: text,
  },
} satisfies Record<string, Rules>;
const ANY_VIEW: Rules = Object.assign({}, ...Object.values(VIEWS));

export const WIDGET_OPTIONS: Readonly<Record<string, Rules>> = {
  ...VIEWS,
  auto: ANY_VIEW,
  run: ANY_VIEW,
  passages: ROWS,
  app: EVERY_WIDGET,
};

/** The keys of an entry of `actions`. */
export const ACTION_KEYS: Rules = {
  tool: text,
  label: text,
  arguments: { ...mapping, fields: placeholdersIn },
  when: { ...field, fields: (value) => [String(value).replace(/^!/, "")] },
  ask: names,
  confirm: { expects: "true or false", fits: (value) => typeof value === "boolean" },
  done: { ...text, fields: placeholdersIn },
};
