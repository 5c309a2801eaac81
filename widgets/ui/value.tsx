import type { ReactNode } from "react";
import { type Fields, isBlank, isFields, valueAt } from "../_shared/data.js";
import { clip, formatValue, labelOf } from "../_shared/format.js";
import { Link } from "../_shared/link.js";
import { Badge, toneOf } from "./badge.js";
import { type Format, useFormat } from "./format.js";
import { currencyIn, kindOf, momentOf, nameFieldOf } from "./kinds.js";
import { type Label, useLabels } from "./labels.js";
import { Markdown } from "./markdown.js";
import type { Schema } from "./schema.js";
import "./controls.css";
import "./value.css";

export interface ValueProps {
  readonly value: unknown;
  /** The field's name or dotted path, which tells an id from a count and a price from both. */
  readonly name?: string;
  /** The field's own schema. */
  readonly schema?: Schema;
  /** The record that holds the field, which may give its currency. */
  readonly record?: Fields;
  /** For a cell: short text, a date without its time, an object by its name. */
  readonly brief?: boolean;
  /** The least number of decimals, so that a column lines up. */
  readonly decimals?: number;
}

const MAX_BRIEF = 140;
const MAX_TEXT = 20_000;

const isDecimal = (value: unknown): value is number | `${number}` =>
  typeof value === "number" || (typeof value === "string" && !Number.isNaN(Number(value)));

/** `in_progress` and `IN_PROGRESS` are "In progress". Codes such as `GET` and `eu-west-1` stay. */
function stateOf(text: string): string {
  const isWords = /^[a-z]+([_ -][a-z]+)*$|^[A-Z]+(_[A-Z]+)+$|^[A-Z]{4,}$/.test(text);
  return isWords ? labelOf(text.toLowerCase()) : text;
}

/** Markdown's commonest marks, left out of a one-line excerpt. */
export function excerptOf(text: string, length: number): string {
  const plain = text
    .slice(0, length * 4)
    .replace(/!?\[([^[\]]*)\]\([^()]*\)/g, "$1")
    .replace(/(\*\*|`|~~)(\S.*?)\1/g, "$2")
    .replace(/^(#{1,6}|>) /gm, "");
  return clip(plain.replace(/\s+/g, " ").trim(), length);
}

/** A value as the one line of text that the user sees. */
export function textOf(props: ValueProps, format: Format, label: Label): string {
  const { value, name = "", schema, record, brief, decimals } = props;
  const kind = kindOf(value, name, schema, record);
  if (kind === "boolean") return label(value ? "Yes" : "No");
  if (kind === "state") return label(stateOf(String(value)));
  if (kind === "date")
    return format.date(typeof value === "number" ? (momentOf(value) ?? value) : String(value), !brief);
  if (kind === "number" && isDecimal(value)) return format.number(value, decimals);
  if (kind === "money" && isDecimal(value)) {
    const currency = currencyIn(record, name) ?? format.currency;
    // With no currency, a whole "total" may well be a count.
    const isWhole = !currency && !decimals && !String(value).includes(".");
    return isWhole ? format.number(value) : format.money(value, currency);
  }
  if (Array.isArray(value)) return value.map((part) => textOf({ ...props, value: part }, format, label)).join(", ");
  if (!isFields(value)) return formatValue(value);
  const amount = ["amount", "value"].find((key) => isDecimal(value[key]));
  const currency = amount && currencyIn(value, amount);
  const sum = amount && value[amount];
  if (currency && isDecimal(sum)) {
    const isExact = kindOf(sum, "amount", undefined, value) === "money";
    return isExact ? format.money(sum, currency) : `${format.number(sum)} (${currency})`;
  }
  const title = nameFieldOf(value);
  return formatValue(title ? value[title] : value);
}

/** Any value, as a reader expects it. Text stays text: nothing here makes HTML from it. */
export function Value(props: ValueProps): ReactNode {
  const { value, name = "", schema, record, brief } = props;
  const format = useFormat();
  const label = useLabels();
  const kind = kindOf(value, name, schema, record);
  if (kind === "blank") return <span className="ui-muted">–</span>;
  if (Array.isArray(value)) return <Values {...props} value={value} />;
  const text = textOf(props, format, label);
  if (kind === "state") return <Badge tone={toneOf(String(value))}>{text}</Badge>;
  if (kind === "prose" && !brief) return <Markdown text={clip(text, MAX_TEXT)} />;
  if (kind === "date") {
    const whole = textOf({ ...props, brief: false }, format, label);
    return <bdi title={whole === text ? undefined : whole}>{text}</bdi>;
  }
  if (kind === "link") {
    return (
      <Link href={value} className="ui-link">
        <bdi>{clip(text.replace(/^https:\/\/(www\.)?/, ""), brief ? 40 : 100)}</bdi>
      </Link>
    );
  }
  return <bdi>{kind === "prose" ? excerptOf(text, MAX_BRIEF) : clip(text, brief ? MAX_BRIEF : 1000)}</bdi>;
}

function Values({ value, name, record, brief }: ValueProps & { value: readonly unknown[] }): ReactNode {
  const format = useFormat();
  const label = useLabels();
  const parts = value.filter((part) => !isBlank(part));
  const shown = parts.slice(0, brief ? 3 : 100).map((part, place) => {
    const text = textOf({ value: part, name, record, brief }, format, label);
    const isTag = text.length <= 40 && kindOf(part) !== "link";
    const title = isFields(part) ? nameFieldOf(part) : undefined;
    return { place, part: title ? valueAt(part, title) : part, text, isTag };
  });
  return (
    <span className="ui-values">
      {shown.map(({ place, part, text, isTag }) =>
        isTag ? (
          <Badge key={place} tone="neutral">
            {text}
          </Badge>
        ) : (
          <Value key={place} value={Array.isArray(part) ? text : part} name={name} brief />
        ),
      )}
      {parts.length > shown.length && <span className="ui-muted">+{format.number(parts.length - shown.length)}</span>}
    </span>
  );
}
