import type { ToolState } from "gptserve/widget";
import { useMemo, useSyncExternalStore } from "react";
import { useTargetCaller } from "../ui/form/targets.js";
import type { Options } from "./data.js";
import { Rows, type RowsState } from "./rows.js";

/** The result's data as it now stands, with the pages that were read since and the rows that buttons changed. */
export function useRows(result: ToolState, options: Options): [RowsState, Rows] {
  const call = useTargetCaller();
  const rows = useMemo(() => new Rows(result, options, call), [result, options, call]);
  return [useSyncExternalStore(rows.subscribe, rows.state), rows];
}
