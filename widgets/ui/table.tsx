import { Fragment, type ReactNode, useMemo, useState } from "react";
import { type Fields, isBlank, keysOf, valueAt } from "../_shared/data.js";
import { clip } from "../_shared/format.js";
import { Button } from "./button.js";
import { type Column, columnOf, ranked, readable, titleFieldOf } from "./columns.js";
import { useFormat } from "./format.js";
import { Icon } from "./icon.js";
import { currencyIn, withCurrency } from "./kinds.js";
import { useLabels } from "./labels.js";
import { Record } from "./record.js";
import { headingOf, type Schema, schemaAt } from "./schema.js";
import { type Sort, SortChoice } from "./sort-choice.js";
import { useFit } from "./use-fit.js";
import { textOf, Value, type ValueProps } from "./value.js";
import "./controls.css";
import "./table.css";
import "./cards.css";

export interface TableProps<Row extends object = Fields> {
  readonly rows: readonly Row[];
  /** Names or dotted paths. Without them, the most useful fields that there is room for. */
  readonly columns?: readonly string[];
  /** The schema of a row, for titles and enums. */
  readonly schema?: Schema;
  /** The field that names a row. */
  readonly titleField?: string;
  /** Makes each row's title a button. Without it, a row unfolds to show the fields that did not fit. */
  readonly onOpen?: (row: Row) => void;
  /** The order that `rows` are in. The table does not sort them. */
  readonly sort?: Sort;
  readonly onSort?: (sort: Sort) => void;
  /** The columns that `onSort` takes. Without it, all. */
  readonly sortable?: readonly string[];
  /** Controls above the rows, such as a filter. On a phone they share a line with the choice of order. */
  readonly toolbar?: ReactNode;
  /** Buttons at the end of a row. */
  readonly actions?: (row: Row) => ReactNode;
  /** Shown under a row at the table's whole width, such as a form. */
  readonly below?: (row: Row) => ReactNode;
  /** Keeps a row's state with it when the rows change. Without it, a unique `id` does, or else the row's place. */
  readonly rowKey?: (row: Row) => string | number;
  /** All the rows of which `rows` is a page, so that every page has the same columns. */
  readonly sample?: readonly Row[];
  /** The currency of amounts whose row names none. */
  readonly currency?: string;
}

const BEST_FEW = 7;
const fieldsOf = (row: object): Fields => row as Fields;

/** Rows as a table where there is room, and as cards on a phone. It never scrolls. */
export function Table<Row extends object = Fields>(props: TableProps<Row>): ReactNode {
  const { rows, sample = rows, columns: given, schema, titleField, onOpen, sort, onSort, sortable } = props;
  const { actions, below, rowKey, currency, toolbar } = props;
  const label = useLabels();
  const format = useFormat();
  const [unfolded, setUnfolded] = useState<ReadonlySet<unknown>>(new Set());
  const { all, best, title } = useMemo(() => {
    const first = sample.slice(0, 200).map(fieldsOf);
    const all = [...new Set(given ?? keysOf(first))];
    const title = titleField && all.includes(titleField) ? titleField : titleFieldOf(first, all);
    const order = given
      ? [...all.filter((name) => name === title), ...all.filter((name) => name !== title)]
      : ranked(first, onOpen ? readable(first, all, title) : all, title, schema);
    const best = order.slice(0, given ? 30 : onOpen ? BEST_FEW : 10).map((name) => columnOf(first, name, schema));
    return { all, best, title };
  }, [sample, given, schema, titleField, onOpen]);
  const { frame, asCards, count } = useFit(best.length, rows);

  const firstCode = best.find(({ name, kind }) => kind === "code" && name !== title)?.name;
  // The title leads, after an id at most. Columns that were named keep their order.
  const place = ({ name, kind }: Column): number =>
    given ? all.indexOf(name) : name === title ? -1 : kind === "code" && name === firstCode ? -2 : all.indexOf(name);
  const shown = best.slice(0, count).sort((a, b) => place(a) - place(b));
  const rest = onOpen ? [] : all.filter((name) => !shown.some((column) => column.name === name));
  const state = shown.find(({ name, kind }) => kind === "state" && name !== title);
  const heading = (name: string): string => label(headingOf(name, schema));
  const sorts = (name: string): boolean => !!onSort && (sortable?.includes(name) ?? true);
  const ids = rows.map((row) => fieldsOf(row).id);
  const hasIds = new Set(ids.map(String)).size === rows.length && !ids.some(isBlank);

  // A field is as wide on every card, so that the cards line up.
  const widths = new Map(
    (asCards ? shown : []).map((column) => {
      const lengths = rows.map((row) => textOf(cellOf(row, column), format, label).length);
      const width = Math.max(heading(column.name).length * 0.8, ...lengths.map((length) => length * 0.9));
      return [column.name, column.name === title || column === state ? undefined : { flexBasis: `${width}ch` }];
    }),
  );

  function cellOf(row: Row, { name, decimals, needsTime }: Column): ValueProps {
    const record = withCurrency(row, currency);
    return { value: valueAt(row, name), name, schema: schemaAt(schema, name), record, decimals, brief: !needsTime };
  }

  function cell(row: Row, column: Column): ReactNode {
    const { name } = column;
    const value = cellOf(row, column);
    return (
      <td
        key={name}
        data-label={heading(name)}
        data-kind={column.kind}
        data-part={name === title ? "title" : column === state ? "state" : isBlank(value.value) ? "blank" : undefined}
        style={asCards ? widths.get(name) : undefined}
        data-long={column.isLong ? "" : undefined}
      >
        {name === title && onOpen ? (
          <button type="button" className="ui-open" onClick={() => onOpen(row)}>
            <bdi>{clip(textOf(value, format, label), 140) || label("Untitled")}</bdi>
          </button>
        ) : (
          <Value {...value} />
        )}
      </td>
    );
  }

  function line(row: Row, index: number): ReactNode {
    const key = rowKey?.(row) ?? (hasIds ? String(ids[index]) : index);
    const more = rest.filter((name) => !isBlank(valueAt(row, name)));
    const isOpen = unfolded.has(key) && more.length > 0;
    const under = below?.(row);
    const name = textOf({ value: valueAt(row, title ?? ""), name: title }, format, label);
    return (
      <Fragment key={key}>
        <tr>
          {shown.map((column) => cell(row, column))}
          {actions && <td data-part="actions">{actions(row)}</td>}
          {rest.length > 0 && (
            <td data-part="unfold">
              {more.length > 0 && (
                <Button
                  variant="ghost"
                  icon={isOpen ? "up" : "down"}
                  aria-label={`${label("Details")}: ${clip(name, 80)}`}
                  aria-expanded={isOpen}
                  onClick={() =>
                    setUnfolded(new Set(isOpen ? [...unfolded].filter((other) => other !== key) : [...unfolded, key]))
                  }
                />
              )}
            </td>
          )}
        </tr>
        {(isOpen || under) && (
          <tr data-part="below">
            <td colSpan={shown.length + Number(!!actions) + Number(rest.length > 0)}>
              <div>
                {isOpen && (
                  <Record
                    value={Object.fromEntries(more.map((name) => [name, valueAt(row, name)]))}
                    schema={schema}
                    currency={currencyIn(fieldsOf(row), "") ?? currency}
                  />
                )}
                {under}
              </div>
            </td>
          </tr>
        )}
      </Fragment>
    );
  }

  const choices = (sortable ?? best.map(({ name }) => name)).filter(sorts);
  const asksOrder = asCards && onSort && choices.length > 0 && sample.length > 1;
  return (
    <div className="ui-table" data-layout={asCards ? "cards" : "table"} ref={frame}>
      {(toolbar || asksOrder) && (
        <div className="ui-toolbar">
          {toolbar}
          {asksOrder && <SortChoice columns={choices} heading={heading} sort={sort} onSort={onSort} />}
        </div>
      )}
      <table>
        <thead>
          <tr>
            {shown.map(({ name, kind }) => {
              const order = sort?.column === name ? (sort.descending ? "descending" : "ascending") : undefined;
              return (
                <th key={name} scope="col" data-kind={kind} aria-sort={order}>
                  {sorts(name) ? (
                    <button type="button" onClick={() => onSort?.({ column: name, descending: order === "ascending" })}>
                      {heading(name)}
                      {order && <Icon name={order} />}
                    </button>
                  ) : (
                    heading(name)
                  )}
                </th>
              );
            })}
            {[actions && "Actions", rest.length > 0 && "Details"].map(
              (text) =>
                text && (
                  <th key={text} scope="col">
                    <span className="ui-unseen">{label(text)}</span>
                  </th>
                ),
            )}
          </tr>
        </thead>
        <tbody>{rows.map(line)}</tbody>
      </table>
    </div>
  );
}
