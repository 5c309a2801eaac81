import type { ListScreen } from "../../../server/features/screens/types.js";
import { type Call, callOf } from "../data/calls.js";
import { bodyOf, idOf, rowsOf } from "../data/records.js";
import { type Failed, failed, type Source, type Success } from "../data/source.js";
import { type Fields, fieldsOf, keyOf, valueAt } from "../data/values.js";
import { nextArguments, type Page, totalOf } from "./paging.js";

export interface Row {
  readonly fields: Fields;
  /** The call that gave it. */
  readonly call: Call;
}

export interface Rows {
  /** Of the tool that gave the rows, which in a search may be another than the list's own. */
  readonly screen: ListScreen;
  readonly rows: readonly Row[];
  readonly total?: number;
  readonly hasMore: boolean;
  /** Why a page is missing. The pages before it are here. */
  readonly failed?: Failed;
  /** A reply that held no list. */
  readonly other?: Success;
}

/** The rows of one reply. Where the host dropped the whole of a long one, the rest is fetched. */
export async function rowsIn(
  source: Source,
  result: Success,
  screen: ListScreen,
): Promise<Fields[] | Failed | undefined> {
  const rows = rowsOf(bodyOf(result.output), screen.rows);
  for (let more = fieldsOf(result.output?.gptserve_more); rows && more; ) {
    const { result: rest } = await source.read({ tool: "gptserve_result", arguments: more }, screen);
    if (rest.status === "error") return rest;
    const part = fieldsOf(rest.output?.gptserve_part);
    if (part?.unit !== "items" || part.from !== rows.length) break;
    rows.push(...(rowsOf(bodyOf(rest.output), ["items"]) ?? []));
    more = rows.length < Number(part.total) ? fieldsOf(rest.output?.gptserve_more) : undefined;
  }
  const isCut = result.output?.gptserve_truncated && !valueAt(result.output, ["gptserve_more"]);
  return isCut ? failed("This list is too long to show. Narrow it with a search or a filter.") : rows;
}

/** Reads the first `count` pages of a list. Those that were read before cost nothing. */
export async function loadRows(
  source: Source,
  start: Call,
  count: number,
  listScreen: ListScreen,
  isWanted: () => boolean,
): Promise<Rows> {
  const pages: Page[] = [];
  const rows: Row[] = [];
  const seen = new Set<string>();
  let screen = listScreen;
  let total: number | undefined;
  let args: Fields | undefined = start.arguments;
  while (args && pages.length < count && isWanted()) {
    const call = callOf(start, args);
    const { result, screen: given } = await source.read(call, start.tool === screen.self.tool ? screen : undefined);
    if (given?.kind === "list") screen = given;
    if (result.status === "error") return { screen, rows, total, hasMore: false, failed: result };
    const found = await rowsIn(source, result, screen);
    if (!found) return { screen, rows, total, hasMore: false, other: pages.length === 0 ? result : undefined };
    if (!Array.isArray(found)) return { screen, rows, total, hasMore: false, failed: found };
    // A row that was added meanwhile pushes others onto the next page, and some APIs repeat their last page for ever.
    const fresh = found.filter((row) => !seen.has(identityOf(row, screen)));
    for (const row of fresh) seen.add(identityOf(row, screen));
    rows.push(...fresh.map((fields) => ({ fields, call })));
    pages.push({ arguments: args, result, rows: found });
    total = totalOf(result, screen) ?? total;
    args = found.length > 0 && fresh.length === 0 ? undefined : nextArguments(pages, screen);
  }
  return { screen, rows, total, hasMore: args !== undefined };
}

export const identityOf = (row: Fields, screen: ListScreen): string => keyOf(idOf(row, screen) ?? row);
