import { type ReactNode, useDeferredValue, useMemo, useState } from "react";
import {
  Actions,
  actionsOf,
  type Fields,
  Footer,
  formatValue,
  itemsOf,
  keysOf,
  namesOf,
  pageSizeOf,
  RowPanel,
  rowKeys,
  usePaging,
  type ViewProps,
  valueAt,
} from "../_shared/index.js";
import { Button, type Sort, Table, textOf, useFormat, useLabels } from "../ui/index.js";
import { matcher, sorted } from "./rows.js";
import "./table.css";

/** How many rows "Load more" asks for, to sort or filter. */
const BATCH = 500;

export function TableView({ data, options }: ViewProps): ReactNode {
  const label = useLabels();
  const format = useFormat();
  const { total, hasMore, canLoad, startsLate, busy, load, schema } = usePaging();
  const items = useMemo(() => itemsOf(data, options), [data, options]);
  const rows = useMemo(() => items.map(({ raw }) => raw), [items]);
  const keys = useMemo(() => rowKeys(rows), [rows]);
  const columns = useMemo(() => namesOf(options.columns), [options]);
  const [sort, setSort] = useState<Sort>();
  const [typed, setTyped] = useState("");
  const [wanted, setWanted] = useState(0);
  const [panels] = useState(() => new Map<unknown, HTMLElement>());
  const query = useDeferredValue(typed).trim();
  const matches = useMemo(() => {
    const names = columns ?? keysOf(rows);
    // A date or an amount is found both as it is shown and as the data has it.
    const texts = (record: Fields, name: string): string[] => {
      const value = valueAt(record, name);
      return [formatValue(value), textOf({ value, name, record }, format, label)];
    };
    return matcher(({ raw }) => names.flatMap((name) => texts(raw, name)).join("\n"));
  }, [columns, rows, format, label]);
  const ordered = useMemo(() => (sort ? sorted(items, sort, format.locale) : items), [items, sort, format]);
  const found = useMemo(() => ordered.filter(matches(query)), [ordered, matches, query]);

  const size = pageSizeOf(options, 10);
  const last = Math.max(Math.ceil(found.length / size) - 1, 0);
  const page = Math.min(wanted, last);
  const shown = useMemo(() => found.slice(page * size, (page + 1) * size), [found, page, size]);
  const shownRows = useMemo(() => shown.map(({ raw }) => raw), [shown]);
  const hasActions = actionsOf(options).length > 0;
  // Sorting and filtering see only the rows that have been read.
  const isArranged = !!sort || !!query;
  const goesOn = canLoad && !isArranged;

  async function next(): Promise<void> {
    const end = page * size + shown.length;
    const count = goesOn && items.length < (page + 2) * size ? await load((page + 2) * size) : found.length;
    // Where the API's pages are shorter than ours, rows were missing from this one and must not be skipped.
    if (count > end && shown.length === size) setWanted(page + 1);
  }

  function panelOf(row: Fields): HTMLElement {
    const panel = panels.get(keys.get(row)) ?? Object.assign(document.createElement("div"), { className: "row-panel" });
    panels.set(keys.get(row), panel);
    return panel;
  }

  function actions(row: Fields): ReactNode {
    const item = shown.find(({ raw }) => raw === row);
    return <RowPanel value={panelOf(row)}>{item && <Actions item={item} />}</RowPanel>;
  }

  function below(row: Fields): ReactNode {
    const panel = panelOf(row);
    // Moving an element that is already there would take the focus from its form.
    return (
      <div
        className="row-below"
        ref={(place) => void (place && panel.parentNode !== place && place.replaceChildren(panel))}
      />
    );
  }

  function status(): string {
    if (found.length === 0) return label("No row matches.");
    const range = { first: page * size + 1, last: page * size + shown.length, count: shown.length };
    const all = isArranged ? found.length : total;
    if (startsLate && !isArranged)
      return label(all ? "{count} of {total}" : "{count} shown", { ...range, total: all ?? 0 });
    return label(all ? "{first}–{last} of {total}" : "{first}–{last} of many", { ...range, total: all ?? 0 });
  }

  const filter = (items.length > 5 || typed) && (
    <input
      type="search"
      className="ui-input"
      aria-label={label("Filter rows")}
      placeholder={label("Filter")}
      value={typed}
      onChange={(event) => {
        setTyped(event.target.value);
        setWanted(0);
      }}
    />
  );
  return (
    <div className="table">
      <Table
        rows={shownRows}
        toolbar={filter}
        sample={rows}
        columns={columns}
        schema={schema}
        titleField={typeof options.title === "string" ? options.title : undefined}
        rowKey={(row) => keys.get(row) ?? ""}
        sort={sort}
        onSort={(next) => {
          setSort(next);
          setWanted(0);
        }}
        actions={hasActions ? actions : undefined}
        below={hasActions ? below : undefined}
      />
      <Footer status={status()} atEnd={page === last}>
        {(last > 0 || goesOn) && (
          <>
            <Button
              icon="back"
              aria-label={label("Previous")}
              aria-disabled={page === 0}
              onClick={() => setWanted(page - 1)}
            />
            <Button
              icon="forward"
              aria-label={label("Next")}
              busy={busy && goesOn}
              aria-disabled={page === last && !goesOn}
              onClick={next}
            />
          </>
        )}
      </Footer>
      {isArranged && (hasMore || startsLate) && (
        <div className="partial">
          <p role="status">
            {label("Sorting and filtering cover only the {count} rows loaded so far.", { count: items.length })}
          </p>
          {canLoad && (
            <Button busy={busy} onClick={() => load(items.length + BATCH)}>
              {label("Load more")}
            </Button>
          )}
        </div>
      )}
    </div>
  );
}
