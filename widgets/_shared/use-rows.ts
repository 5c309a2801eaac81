import { type ToolState, useToolCaller } from "gptserve/widget";
import { useMemo, useSyncExternalStore } from "react";
import type { Options } from "./data.js";
import { Rows, type RowsState } from "./rows.js";

/** The result's data as it now stands, with the pages that were read since and the rows that buttons changed. */
export function useRows(result: ToolState, options: Options): [RowsState, Rows] {
  const callTool = useToolCaller();
  const rows = useMemo(() => new Rows(result, options, callTool), [result, options, callTool]);
  return [useSyncExternalStore(rows.subscribe, rows.state), rows];
}
