// Calls the tools that the server names in a screen or a form.
import { type ToolResult, useToolCaller } from "gptserve/widget";
import { useCallback } from "react";
import type { Picker, Target } from "../../../server/features/screens/types.js";
import { rowsOf } from "../../_shared/data.js";
import { formatValue } from "../../_shared/format.js";
import { titleFieldOf } from "../columns.js";
import type { FindRecords } from "./context.js";
import { type Fields, fieldsOf, getAt, isFields, isUnset, listOf, setAt } from "./values.js";

export type CallTarget = (target: Pick<Target, "tool" | "via">, args: Fields) => Promise<ToolResult>;

/** Calls a tool, in search mode through the tool that runs operations. A call never rejects. */
export function useTargetCaller(): CallTarget {
  const call = useToolCaller();
  return useCallback(
    ({ tool, via }, args) => (via ? call(via, { operation: tool, arguments: args }) : call(tool, args)),
    [call],
  );
}

/** The arguments that a target's bindings give. Undefined if one of them has no value. */
export function boundArguments(
  { bindings }: Target,
  sources: { record?: unknown; argument?: unknown },
): Fields | undefined {
  let args: unknown = {};
  for (const { argument, from, path, type } of bindings) {
    const value = getAt(sources[from], path);
    if (isUnset(value)) return undefined;
    const isNumber = type === "number" && String(Number(value)) === value;
    args = setAt(args, argument, type === "string" ? String(value) : isNumber ? Number(value) : value);
  }
  return fieldsOf(args);
}

/** Finds records with a picker's tool. `args` are those of the form's or list's own tool. */
export function finderOf(picker: Picker, args: Fields, call: CallTarget): FindRecords {
  return async (query) => {
    const bound = boundArguments(picker.target, { argument: args });
    if (!bound) return [];
    const result = await call(
      picker.target,
      picker.search && query ? fieldsOf(setAt(bound, picker.search, query)) : bound,
    );
    if (result.status === "error") throw new Error(result.error);
    const rows = picker.rows ? listOf(getAt(result.output, picker.rows)).filter(isFields) : rowsOf(result.output, {});
    const title = picker.label ?? titleFieldOf(rows)?.split(".") ?? picker.value;
    const found = rows.flatMap((row) => {
      const value = getAt(row, picker.value);
      return isUnset(value) ? [] : { value, label: formatValue(getAt(row, title)) || String(value) };
    });
    const words = query.trim().toLowerCase();
    return picker.search
      ? found
      : found.filter(({ value, label }) => `${label} ${value}`.toLowerCase().includes(words));
  };
}
