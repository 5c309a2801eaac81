import { type ReactNode, useState } from "react";
import { type Fields, isBlank, isFields, keysOf, valueAt } from "../_shared/data.js";
import { Button } from "./button.js";
import { currencyIn, isTechnical, isUnsaid, kindOf, withCurrency } from "./kinds.js";
import { useLabels } from "./labels.js";
import { headingOf, type Schema, schemaAt } from "./schema.js";
import { Table } from "./table.js";
import { Value } from "./value.js";
import "./controls.css";
import "./record.css";

export interface RecordProps {
  readonly value: object;
  readonly schema?: Schema;
  /** Names or dotted paths. Without them, every field that has a value. */
  readonly fields?: readonly string[];
  /** Fields to leave out, when `fields` is not given. */
  readonly omit?: readonly (string | undefined)[];
  /** Gives what to do when a field is pressed, for a field that leads to another record. */
  readonly link?: (field: string, value: unknown) => (() => void) | undefined;
  /** The currency of amounts, if the record names none. */
  readonly currency?: string;
}

const FIRST_FIELDS = 18;
const FIRST_NESTED = 8;
const FIRST_ROWS = 8;
const MAX_DEPTH = 3;

/** The first few of a list, and a button for more while there are any. */
function useFirst<Part>(parts: readonly Part[], first: number): [readonly Part[], ReactNode] {
  const label = useLabels();
  const [count, setCount] = useState(first);
  const left = parts.length - count;
  const more = left > 0 && (
    <Button variant="ghost" icon="down" className="ui-more" onClick={() => setCount(count + 100)}>
      {label("Show {count} more", { count: Math.min(left, 100) })}
    </Button>
  );
  return [parts.slice(0, count), more];
}

function Rows({ rows, schema, currency }: { rows: Fields[]; schema?: Schema; currency?: string }): ReactNode {
  const [shown, more] = useFirst(rows, FIRST_ROWS);
  return (
    <>
      <Table rows={shown} sample={rows} schema={schema} currency={currency} />
      {more}
    </>
  );
}

const isRows = (value: unknown): value is Fields[] =>
  Array.isArray(value) && value.length > 0 && value.every(isFields) && keysOf(value).length > 1;

/** `{amount, currency}` is one value to a reader. */
const isGroup = (value: unknown): value is Fields =>
  isFields(value) &&
  !isBlank(value) &&
  !(Object.keys(value).length === 2 && currencyIn(value, "") && ("amount" in value || "value" in value));

function FieldList({ value, schema, fields, omit, link, currency, path }: RecordProps & { path: string[] }): ReactNode {
  const label = useLabels();
  const record: Fields = withCurrency(value, currency);
  const keys = keysOf([{ ...value }]);
  // The amounts show the currency already.
  const hasAmounts = keys.some((name) => kindOf(record[name], name) === "money" && currencyIn(record, name));
  const isShown = (name: string): boolean =>
    !isUnsaid(record[name]) && !omit?.includes(name) && !(hasAmounts && /^currency(_?code)?$/i.test(name));
  const names = fields ?? keys.filter(isShown);
  const parts = names.map((name) => {
    const part = valueAt(value, name);
    const open = isBlank(part) ? undefined : link?.([...path, name].join("."), part);
    const nests = !open && path.length < MAX_DEPTH && (isRows(part) || isGroup(part));
    const isProse = kindOf(part, name) === "prose";
    return { name, part, open, shape: nests ? "section" : isProse ? "wide" : undefined };
  });
  // Short facts come first, as a grid, and several technical ones wait behind a button. Named fields keep their order.
  const facts = parts.filter(({ shape }) => fields || !shape);
  const technical = fields ? [] : facts.filter(({ name, part, open }) => !open && isTechnical(part, name));
  const plain = facts.filter((fact) => !technical.includes(fact));
  const folds = technical.length > 1 && plain.length > 2;
  const most = fields?.length ?? (path.length > 0 ? FIRST_NESTED : FIRST_FIELDS);
  const [shown, more] = useFirst(folds ? [...plain, ...technical] : facts, folds ? Math.min(plain.length, most) : most);
  const large = fields ? [] : ["wide", "section"].flatMap((shape) => parts.filter((part) => part.shape === shape));
  const [shownLarge, moreLarge] = useFirst(large, FIRST_FIELDS);

  function body({ name, part, open, shape }: (typeof parts)[number]): ReactNode {
    const own = schemaAt(schema, name);
    const inherited = currencyIn(record, name);
    if (shape === "section" && isRows(part)) return <Rows rows={part} schema={own} currency={inherited} />;
    if (shape === "section" && isFields(part)) {
      return <FieldList value={part} schema={own} link={link} currency={inherited} path={[...path, name]} />;
    }
    const text = <Value value={part} name={name} schema={own} record={record} brief={!!open} />;
    if (!open) return text;
    return (
      <button type="button" className="ui-open ui-link" onClick={open}>
        {kindOf(part) === "link" ? String(part) : text}
      </button>
    );
  }

  const list = (some: readonly (typeof parts)[number][]): ReactNode =>
    some.length > 0 && (
      <dl>
        {some.map((field) => (
          <div key={field.name} data-shape={field.shape}>
            <dt>{label(headingOf(field.name, schema))}</dt>
            <dd>{body(field)}</dd>
          </div>
        ))}
      </dl>
    );
  return (
    <div className="ui-record">
      {list(shown)}
      {more}
      {list(shownLarge)}
      {moreLarge}
    </div>
  );
}

/** A record's fields: short ones in a grid, then long text, nested objects, and nested lists as tables. */
export function Record(props: RecordProps): ReactNode {
  return <FieldList {...props} path={[]} />;
}
