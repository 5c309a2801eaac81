import type { ListScreen, RecordScreen, Screen } from "../../../server/features/screens/types.js";
import { needsAccess } from "../data/access.js";
import { bodyOf, looksLikeList, recordOf } from "../data/records.js";
import { type Failed, failed, type Reply, type Source, type Success } from "../data/source.js";
import type { Fields } from "../data/values.js";
import { identityOf, rowsIn } from "../list/load-rows.js";

export interface RecordReading {
  readonly kind: "record";
  readonly screen?: RecordScreen;
  readonly record: Fields;
  readonly result: Success;
}

/** What a reply turned out to hold. */
export type Reading =
  | RecordReading
  | { readonly kind: "list"; readonly screen: ListScreen }
  | { readonly kind: "failed"; readonly screen?: Screen; readonly failed: Failed };

const NO_PARTS = { actions: [], lists: [], links: [] };
const UNKNOWN = {
  self: { tool: "", label: "", readOnly: true, destructive: false, bindings: [] },
  title: "",
  modelOnly: true,
} as const;

/** With `row`, the record is that row of a list. */
export async function readingOf(source: Source, { result, screen }: Reply, row?: string): Promise<Reading> {
  // A list shows its own failure, under the search and filters that may have caused it.
  const lacksAccess = result.status === "error" && needsAccess(result);
  if (screen?.kind === "list" && row === undefined && !lacksAccess) return { kind: "list", screen };
  if (result.status === "error") return { kind: "failed", screen, failed: result };
  if (screen?.kind === "list") {
    const rows = await rowsIn(source, result, screen);
    if (rows && !Array.isArray(rows)) return { kind: "failed", failed: rows };
    const record = rows?.find((fields) => identityOf(fields, screen) === row);
    if (!record) return { kind: "failed", failed: failed("This record is no longer in its place in the list.") };
    const title = screen.noun?.replace(/^./, (letter) => letter.toUpperCase()) ?? screen.title;
    return { kind: "record", screen: { ...screen, ...NO_PARTS, ...screen.row, kind: "record", title }, record, result };
  }
  const body = bodyOf(result.output);
  const known = screen?.kind === "record" ? screen : undefined;
  if (!known?.record && !known?.edit && looksLikeList(body)) {
    const list = { ...(screen ?? UNKNOWN), kind: "list", filters: [], actions: [], open: undefined } as const;
    return readingOf(source, { result, screen: list }, row);
  }
  return { kind: "record", screen: known, record: recordOf(body, known?.record), result };
}
