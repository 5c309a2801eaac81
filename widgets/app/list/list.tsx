import { type ReactNode, useMemo } from "react";
import type { ListScreen } from "../../../server/features/screens/types.js";
import { Button, type ButtonProps, Notice, Record, Skeleton, Table, useLabels, Value } from "../../ui/index.js";
import { bind, type Call, callOf, offersOf } from "../data/calls.js";
import { bodyOf, idOf, shownOf, titleOf, titlePathOf } from "../data/records.js";
import { useLoaded } from "../data/use-loaded.js";
import { type Fields, keyOf, valueAt, withValue } from "../data/values.js";
import { Actions, intentsOf } from "../parts/actions.js";
import { Failure } from "../parts/failure.js";
import { useShown } from "../place/model-context.js";
import { type ListState, placeOf } from "../place/places.js";
import { useSession } from "../place/session.js";
import { identityOf, loadRows, type Row } from "./load-rows.js";
import { fromStart } from "./paging.js";
import { sortingOf } from "./sorting.js";
import { Toolbar } from "./toolbar.js";
import { useRowFocus } from "./use-row-focus.js";

interface Props {
  readonly screen: ListScreen;
  readonly call: Call;
  readonly isNested?: boolean;
}

/**
 * A list that a filter ties to a record, as `/comments?issue_id=7` is, gives its new records the same value. A filter
 * may be named in the plural. The form takes only the fields that it has.
 */
function presetOf(list: Call, create: Call): Fields | undefined {
  const ties = Object.entries(list.arguments).filter(([name]) => !Object.hasOwn(create.arguments, name));
  const fields = ties.flatMap(([name, value]) => [name, name.replace(/s$/, "")].map((key) => [key, value]));
  return fields.length > 0 ? Object.fromEntries(fields) : undefined;
}

export function NewButton({ screen, call, isNested, variant }: Props & Pick<ButtonProps, "variant">): ReactNode {
  const { go } = useSession();
  const label = useLabels();
  const [offer] = offersOf([screen.create], { arguments: call.arguments });
  if (!offer) return null;
  const preset = isNested ? presetOf(call, offer.call) : undefined;
  return (
    <Button
      variant={variant}
      icon="plus"
      onClick={() => go({ kind: "form", effect: "create", ...offer, isNested, preset })}
    >
      {label("New")}
    </Button>
  );
}

/** The call for the first page: the list's own, or that of the tool that searches it. */
function startOf({ search }: ListScreen, own: Call, query: string | undefined): Call {
  const other = query ? bind(search?.target, { arguments: own.arguments }) : undefined;
  return other && search ? callOf(other, withValue(other.arguments, search.argument, query)) : own;
}

/** The rows without their hidden fields, nor, in a nested list, the id of the record on whose page they stand. */
function cellsOf(rows: readonly Row[], screen: ListScreen, isNested = false): Fields[] {
  const [first] = isNested ? rows : [];
  const given = Object.values(first?.call.arguments ?? {}).map(String);
  const parents = Object.keys(first?.fields ?? {}).filter(
    (key) =>
      /(_id|Id)$/.test(key) &&
      key !== screen.idField?.[0] &&
      rows.every(({ fields }) => given.includes(String(fields[key]))),
  );
  return rows.map(({ fields }) => shownOf(fields, { hidden: [...(screen.hidden ?? []), ...parents] }));
}

/** The most rows that one press of More adds, for an API that gives thousands at once. */
const STEP = 30;
const ROWS_TOLD = 20;
/** A nested list starts with so many rows, and one that has no more needs no search. */
const FEW = 10;

/** Rows, with the API's own search, filters, sorting and paging. */
export function List(props: Props & { state?: ListState; onChange: (state: ListState) => void }): ReactNode {
  const { screen, call, state = {}, onChange, isNested } = props;
  const { source, version, refresh, go } = useSession();
  const label = useLabels();
  const { arguments: args = call.arguments, query, pages = 1, limit = isNested ? FEW : STEP } = state;
  const start = startOf(screen, callOf(call, args), query);
  const { value: loaded, isLoading } = useLoaded(keyOf([start, pages, version]), (isWanted) =>
    loadRows(source, start, pages, screen, isWanted),
  );
  const { total, screen: rowScreen = screen } = loaded ?? {};
  const rows = useMemo(() => loaded?.rows.slice(0, limit) ?? [], [loaded, limit]);
  const isHeldBack = rows.length < (loaded?.rows.length ?? 0);
  const shown = useMemo(() => cellsOf(rows, rowScreen, isNested), [rows, rowScreen, isNested]);
  const setArguments = (next: Fields): void => onChange({ arguments: fromStart(next, screen) });
  const sorting = query || screen.modelOnly ? undefined : sortingOf(screen, args, shown[0]);
  const isNarrowed =
    !!query || [screen.search, ...screen.filters].some((control) => valueAt(args, control?.argument) !== undefined);

  function open({ fields, call: from }: Row): void {
    const title = titleOf(fields, rowScreen) ?? rowScreen.title;
    const own = placeOf(rowScreen.open, { arguments: from.arguments, record: fields }, title);
    const needsAsking = rowScreen.self.readOnly ? undefined : true;
    go(own ?? { kind: "read", call: from, title, row: identityOf(fields, rowScreen), needsAsking });
  }

  const { frame, focusAfterMore } = useRowFocus(rows, rowScreen, isLoading);
  function more(): void {
    focusAfterMore();
    onChange({ ...state, pages: isHeldBack ? pages : pages + 1, limit: rows.length + STEP });
  }

  const told = rows
    .slice(-ROWS_TOLD)
    .map(({ fields }) => ({ id: idOf(fields, rowScreen), title: titleOf(fields, rowScreen) }));
  const view = { screen: "list", title: screen.title, tool: start.tool, arguments: start.arguments };
  useShown(isNested || !loaded ? undefined : { ...view, shown: rows.length, total, lastRows: told });

  const hasMore = isHeldBack || (loaded?.hasMore && !screen.modelOnly);
  // The model may have asked for a later page.
  const isMidway = !screen.modelOnly && keyOf(fromStart(args, screen)) !== keyOf(args);
  const hasToolbar =
    !screen.modelOnly && (!isNested || hasMore || isNarrowed || rows.length > FEW || !!state.arguments);
  const count = total === undefined ? "{count} shown" : "{count} of {total}";
  return (
    <div className="app-list" ref={frame}>
      {hasToolbar && (
        <Toolbar
          screen={screen}
          arguments={args}
          query={query}
          sortsByHeader={!!sorting || rows.length === 0}
          onArguments={setArguments}
          onQuery={(text) => onChange({ arguments: fromStart(args, screen), query: text || undefined })}
        />
      )}
      {isMidway && (
        <Button variant="ghost" icon="up" className="app-earlier" onClick={() => setArguments(args)}>
          {label("Show from the start")}
        </Button>
      )}
      {!loaded && <Skeleton />}
      {rows.length > 0 && (
        <div className="app-rows" aria-busy={isLoading}>
          <Table
            rows={shown}
            columns={rowScreen.columns}
            schema={rowScreen.schema}
            titleField={titlePathOf(shown[0] ?? {}, rowScreen)?.join(".")}
            onOpen={(fields) => {
              const row = rows[shown.indexOf(fields)];
              if (row) open(row);
            }}
            sort={sorting?.sort}
            sortable={sorting?.columns}
            onSort={sorting && ((sort) => setArguments(sorting.argumentsFor(sort)))}
          />
        </div>
      )}
      {loaded?.failed && <Failure failed={loaded.failed} onRetry={screen.modelOnly ? undefined : refresh} />}
      {loaded?.other &&
        (loaded.other.output ? <Record value={bodyOf(loaded.other.output)} /> : <Value value={loaded.other.text} />)}
      {loaded && rows.length === 0 && !loaded.failed && !loaded.other && (
        <Notice>{label(isNarrowed ? "Nothing matches." : "Nothing here yet.")}</Notice>
      )}
      {(hasMore || (rows.length > 0 && (!isNested || (total ?? 0) > rows.length))) && (
        <div className="app-foot">
          <p className="ui-muted" role="status">
            {label(count, { count: rows.length, total: total ?? 0 })}
          </p>
          {hasMore && (
            <Button busy={isLoading} onClick={more}>
              {label("More")}
            </Button>
          )}
        </div>
      )}
      <Actions intents={intentsOf(offersOf(screen.actions, { arguments: args }))} />
    </div>
  );
}
