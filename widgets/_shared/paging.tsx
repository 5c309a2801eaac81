import { type Context, createContext, type ReactNode, useContext } from "react";
import { Button, Notice, useLabels } from "../ui/index.js";
import { clip } from "./format.js";
import type { Rows, RowsState } from "./rows.js";

export type Paging = Omit<RowsState, "data"> & Pick<Rows, "load" | "restart" | "schema" | "given">;

export const PagingContext: Context<Paging | undefined> = createContext<Paging | undefined>(undefined);

/** What lies beyond the rows that a view was given. */
export function usePaging(): Paging {
  const paging = useContext(PagingContext);
  if (!paging) throw new Error("A view must be inside a Shell.");
  return paging;
}

interface Props {
  /** Says which rows are on screen. */
  readonly status: string;
  /** The last of the rows that have been read is on screen. */
  readonly atEnd: boolean;
  readonly children?: ReactNode;
}

/** The line under a list: how much of it is shown, its buttons, and why it cannot go on. */
export function Footer({ status, atEnd, children }: Props): ReactNode {
  const label = useLabels();
  const { error, hasMore, canLoad, startsLate, restart } = usePaging();
  return (
    <>
      {error && (
        <Notice tone="danger" title={label("The rows could not be loaded")}>
          {clip(error, 300)}
        </Notice>
      )}
      <footer className="paging">
        <p role="status">
          {status}
          {atEnd && hasMore && !canLoad && <span> {label("Ask in the chat for the rest.")}</span>}
        </p>
        {startsLate && (
          <Button variant="ghost" onClick={restart}>
            {label("First page")}
          </Button>
        )}
        {children}
      </footer>
    </>
  );
}

/** The footer of a view that grows downwards. It shows `shown` of the `loaded` rows, and `step` more at a press. */
export function ShowMore(props: {
  shown: number;
  loaded: number;
  step: number;
  onShow?: (count: number) => void;
}): ReactNode {
  const { shown, loaded, step, onShow } = props;
  const label = useLabels();
  const { total, hasMore, canLoad, startsLate, busy, load, error } = usePaging();
  if (loaded <= step && !hasMore && !startsLate && !error) return null;
  const status = label(total === undefined ? "{count} shown" : "{count} of {total}", {
    count: shown,
    total: total ?? 0,
  });
  const isAll = shown >= loaded && !canLoad;
  async function more(): Promise<void> {
    if (shown + step > loaded) await load(shown + step);
    onShow?.(shown + step);
  }
  return (
    <Footer status={status} atEnd={shown >= loaded}>
      {(loaded > step || canLoad) && (
        <Button busy={busy} aria-disabled={isAll} onClick={more}>
          {label("Show more")}
        </Button>
      )}
    </Footer>
  );
}
