import { type Run, useOwnProgress, useToolResult, useWidgetOptions } from "gptserve/widget";
import { type ReactNode, useMemo, useState } from "react";
import { type Fields, isBlank, isFields, listOf, type Options, rowsOf, type ViewProps } from "./data.js";
import { clip, formatValue } from "./format.js";
import { Progress } from "./progress.js";
import { type Replace, ReplaceRow } from "./rows-context.js";
import "./base.css";

export { ReplaceRow };

function replaced(value: unknown, row: Fields, next: Fields | undefined, depth = 6): unknown {
  if (value === row) return next;
  if (depth === 0 || typeof value !== "object" || value === null) return value;
  const before = Object.entries(value);
  const after = before.map(([key, part]) => [key, replaced(part, row, next, depth - 1)] as const);
  // Other rows keep their identity, so that their own calls still find them.
  if (after.every(([, part], index) => part === before[index]?.[1])) return value;
  return Array.isArray(value)
    ? after.map(([, part]) => part).filter((part) => part !== undefined)
    : Object.fromEntries(after);
}

export function Empty(): ReactNode {
  return <p className="notice">Nothing to show.</p>;
}

/** For a result that a view cannot use: says what it `needs` ("a list with coordinates"), and shows what came. */
export function WrongShape({ needs, data }: { needs: string; data: unknown }): ReactNode {
  return (
    <div className="notice">
      <p>This view needs {needs}. The tool returned:</p>
      <pre>{clip(typeof data === "string" ? data : JSON.stringify(data), 600)}</pre>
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
  const { status, output, text, error, metadata, run } = useToolResult();
  // The default bar is left to the runs that row buttons start.
  useOwnProgress(status === "pending");
  const options: Options = useWidgetOptions<Fields>();
  const given: unknown = output ?? (text?.trim() === "null" ? undefined : text);
  const [edit, setEdit] = useState<{ of: unknown; data: unknown }>();
  const data = edit && edit.of === given ? edit.data : given;
  const hasRows = useMemo(() => rowsOf(data, options).length > 0, [data, options]);
  const replace: Replace = (row, next) =>
    setEdit((last) => ({ of: given, data: replaced(last && last.of === given ? last.data : given, row, next) }));
  const heading = options.heading ?? metadata?.["gptserve/title"];

  function body(): ReactNode {
    if (status === "pending" && run && steps) return null;
    if (status === "pending") return <div className="skeleton" role="status" aria-label="Loading" />;
    if (status === "error") {
      return (
        <p className="notice failed" role="alert">
          {clip(error, 1000)}
        </p>
      );
    }
    if (isBlank(data) || (isFields(data) && Object.values(data).every(isBlank))) return <Empty />;
    if (takes === "anything" || hasRows) return children(data, options);
    return <NoRows data={data} options={options} />;
  }

  return (
    <main className="shell">
      {typeof heading === "string" && heading && <h1>{heading}</h1>}
      {status === "pending" && run && <Progress key={run.id} run={run} />}
      {run && steps?.(run)}
      <ReplaceRow value={replace}>{body()}</ReplaceRow>
      {isFields(data) && "gptserve_truncated" in data && <p className="muted">This is only part of the result.</p>}
    </main>
  );
}

function NoRows({ data, options }: ViewProps): ReactNode {
  if (listOf(data, options)) return <Empty />;
  const where = options.items === undefined ? "" : ` at "${formatValue(options.items)}"`;
  return <WrongShape needs={`a list${where}`} data={data} />;
}
