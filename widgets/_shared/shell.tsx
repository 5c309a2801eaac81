import { type Run, useOwnProgress, useToolResult, useWidgetOptions } from "gptserve/widget";
import { type ReactNode, useMemo } from "react";
import { Notice, Skeleton, useLabels } from "../ui/index.js";
import { type Fields, isBlank, isFields, listOf, type Options, rowsOf } from "./data.js";
import { clip, formatValue } from "./format.js";
import { PagingContext, ShowMore } from "./paging.js";
import { Progress } from "./progress.js";
import { Refresh, ReplaceRow } from "./rows-context.js";
import { useRows } from "./use-rows.js";
import "../ui/controls.css";
import "./base.css";

export function Empty(): ReactNode {
  return <p className="notice">{useLabels()("Nothing to show.")}</p>;
}

/** For a result that a view cannot use: says what it `needs` ("a list with coordinates"), and shows what came. */
export function WrongShape({ needs, data }: { needs: string; data: unknown }): ReactNode {
  const label = useLabels();
  return (
    <div className="notice">
      <p>{label("This view needs {needs}. The tool returned:", { needs: label(needs) })}</p>
      <pre dir="auto">{clip(typeof data === "string" ? data : JSON.stringify(data), 600)}</pre>
    </div>
  );
}

interface Props {
  readonly children: (data: unknown, options: Options) => ReactNode;
  /** "rows" views are given only data that has rows. "anything" views also get text, and empty lists. */
  readonly takes?: "rows" | "anything";
  /** Draws a run's calls, in place of the skeleton and then above the result. */
  readonly steps?: (run: Run) => ReactNode;
}

/** The frame of every built-in widget: its heading, and each state in which there is nothing for the view to draw. */
export function Shell({ children, takes = "rows", steps }: Props): ReactNode {
  const result = useToolResult();
  const { status, error, metadata, run } = result;
  // The default bar is left to the runs that row buttons start.
  useOwnProgress(status === "pending");
  const options: Options = useWidgetOptions<Fields>();
  const label = useLabels();
  const [{ data, ...rest }, { load, restart, schema, given, replace, refresh }] = useRows(result, options);
  const hasRows = useMemo(() => rowsOf(data, options).length > 0, [data, options]);
  const heading = options.heading ?? metadata?.["gptserve/title"];

  function body(): ReactNode {
    if (status === "pending") return run && steps ? null : <Skeleton />;
    if (status === "error") {
      return (
        <Notice tone="danger" title={label("Something went wrong")}>
          <bdi>{clip(error, 1000)}</bdi>
        </Notice>
      );
    }
    if (isBlank(data) || (isFields(data) && Object.values(data).every(isBlank))) return <Empty />;
    if (!hasRows && (rest.canLoad || rest.startsLate)) {
      return (
        <>
          <Empty />
          <ShowMore shown={0} loaded={0} step={1} />
        </>
      );
    }
    if (takes === "anything" || hasRows) return children(data, options);
    if (listOf(data, options)) return <Empty />;
    const where = options.items === undefined ? "" : ` at "${formatValue(options.items)}"`;
    return <WrongShape needs={`a list${where}`} data={data} />;
  }

  return (
    <main className="shell">
      {typeof heading === "string" && heading && <h1>{label(heading)}</h1>}
      {status === "pending" && run && <Progress key={run.id} run={run} />}
      {run && steps?.(run)}
      <PagingContext value={{ ...rest, load, restart, schema, given }}>
        <Refresh value={refresh}>
          <ReplaceRow value={replace}>{body()}</ReplaceRow>
        </Refresh>
      </PagingContext>
      {isFields(data) && "gptserve_truncated" in data && (
        <p className="muted">{label("This is only part of the result.")}</p>
      )}
    </main>
  );
}
