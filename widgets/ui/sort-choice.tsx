import type { ReactNode } from "react";
import { Button } from "./button.js";
import { useLabels } from "./labels.js";

export interface Sort {
  readonly column: string;
  readonly descending: boolean;
}

interface Props {
  readonly columns: readonly string[];
  readonly heading: (column: string) => string;
  readonly sort?: Sort;
  readonly onSort: (sort: Sort) => void;
}

/** Stands in for a table's headings where the rows are cards. */
export function SortChoice({ columns, heading, sort, onSort }: Props): ReactNode {
  const label = useLabels();
  return (
    <>
      <select
        className="ui-input"
        aria-label={label("Sort by")}
        value={sort?.column ?? ""}
        onChange={(event) => onSort({ column: event.target.value, descending: false })}
      >
        <option value="" disabled>
          {label("Sort by")}
        </option>
        {columns.map((name) => (
          <option key={name} value={name}>
            {heading(name)}
          </option>
        ))}
      </select>
      {sort && (
        <Button
          icon={sort.descending ? "descending" : "ascending"}
          aria-label={label("Descending")}
          aria-pressed={sort.descending}
          onClick={() => onSort({ ...sort, descending: !sort.descending })}
        />
      )}
    </>
  );
}
