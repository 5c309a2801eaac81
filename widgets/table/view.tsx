import { type ReactNode, useDeferredValue, useMemo, useState } from "react";
import {
  Actions,
  actionsOf,
  clip,
  isBlank,
  itemsOf,
  keysOf,
  labelOf,
  namesOf,
  numberOf,
  Value,
  type ViewProps,
  valueAt,
} from "../_shared/index.js";
import { matcher, type Order, sorted } from "./rows.js";
import "./table.css";

const MAX_COLUMNS = 30;
const MAX_PAGE_SIZE = 100;

export function TableView({ data, options }: ViewProps): ReactNode {
  const items = useMemo(() => itemsOf(data, options), [data, options]);
  const fields = useMemo(() => namesOf(options.columns) ?? keysOf(items.map(({ raw }) => raw)), [items, options]);
  const columns = useMemo(() => fields.slice(0, MAX_COLUMNS), [fields]);
  const [order, setOrder] = useState<Order>();
  const [typed, setTyped] = useState("");
  const [wanted, setWanted] = useState(0);
  const query = useDeferredValue(typed);
  const matches = useMemo(() => matcher(columns), [columns]);
  const ordered = useMemo(() => (order ? sorted(items, order) : items), [items, order]);
  const found = useMemo(() => ordered.filter(matches(query)), [ordered, matches, query]);

  const size = Math.min(Math.max(Math.floor(numberOf(options.pageSize) ?? 10), 1), MAX_PAGE_SIZE);
  const last = Math.max(Math.ceil(found.length / size) - 1, 0);
  const page = Math.min(wanted, last);
  const shown = found.slice(page * size, (page + 1) * size);
  const hasActions = actionsOf(options).length > 0;
  const kinds = columns.map((column) => {
    const values = items
      .slice(0, 50)
      .map(({ raw }) => valueAt(raw, column))
      .filter((value) => !isBlank(value));
    return values.length > 0 && values.every((value) => typeof value === "number") ? "number" : undefined;
  });
  const count = (number: number): string => number.toLocaleString("en");

  return (
    <div className="table">
      {(items.length > 5 || typed) && (
        <input
          type="search"
          aria-label="Filter rows"
          placeholder="Filter"
          value={typed}
          onChange={(event) => {
            setTyped(event.target.value);
            setWanted(0);
          }}
        />
      )}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll it */}
      <section aria-label="Rows" tabIndex={0}>
        <table>
          <thead>
            <tr>
              {columns.map((column, place) => (
                <th
                  key={column}
                  scope="col"
                  className={kinds[place]}
                  aria-sort={order?.column === column ? (order.descending ? "descending" : "ascending") : undefined}
                >
                  <button
                    type="button"
                    onClick={() => {
                      setOrder({ column, descending: order?.column === column && !order.descending });
                      setWanted(0);
                    }}
                  >
                    {clip(labelOf(column), 40)}
                  </button>
                </th>
              ))}
              {hasActions && (
                <th scope="col" className="buttons">
                  Actions
                </th>
              )}
            </tr>
          </thead>
          <tbody>
            {shown.map((item) => (
              <tr key={item.index}>
                {columns.map((column, place) => (
                  <td key={column} className={kinds[place]}>
                    <div>
                      <Value of={valueAt(item.raw, column)} length={140} />
                    </div>
                  </td>
                ))}
                {hasActions && (
                  <td className="buttons">
                    <Actions item={item} />
                  </td>
                )}
              </tr>
            ))}
          </tbody>
        </table>
      </section>
      <footer>
        <p role="status" className="muted">
          {found.length === 0
            ? "No row matches."
            : `${count(page * size + 1)}–${count(page * size + shown.length)} of ${count(found.length)}`}
          {fields.length > columns.length && `, first ${columns.length} of ${fields.length} columns`}
        </p>
        {last > 0 && (
          <>
            <button
              type="button"
              className="button"
              aria-disabled={page === 0}
              onClick={() => setWanted(Math.max(page - 1, 0))}
            >
              Previous
            </button>
            <button type="button" className="button" aria-disabled={page === last} onClick={() => setWanted(page + 1)}>
              Next
            </button>
          </>
        )}
      </footer>
    </div>
  );
}
