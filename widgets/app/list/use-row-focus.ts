import { type RefObject, useEffect, useRef } from "react";
import type { ListScreen } from "../../../server/features/screens/types.js";
import { titleOf } from "../data/records.js";
import { useSession } from "../place/session.js";
import type { Row } from "./load-rows.js";

interface RowFocus {
  /** For the element around the table. */
  readonly frame: RefObject<HTMLDivElement | null>;
  focusAfterMore(): void;
}

/** Moves the focus to the row that the user came back from, and to the first new row after More. */
export function useRowFocus(rows: readonly Row[], screen: ListScreen, isLoading: boolean): RowFocus {
  const frame = useRef<HTMLDivElement>(null);
  // A title or an index.
  const wanted = useRef<string | number>(useSession().arrival?.from);
  useEffect(() => {
    const { current: row } = wanted;
    if (isLoading || row === undefined) return;
    wanted.current = undefined;
    const index =
      typeof row === "number"
        ? Math.min(row, rows.length - 1)
        : rows.findIndex(({ fields }) => titleOf(fields, screen) === row);
    frame.current?.querySelectorAll<HTMLElement>('td[data-part="title"] button')[index]?.focus();
  }, [rows, screen, isLoading]);
  return {
    frame,
    focusAfterMore() {
      wanted.current = rows.length;
    },
  };
}
