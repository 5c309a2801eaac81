import type { ListScreen } from "../../../server/features/screens/types.js";
import { bodyOf, rowsOf } from "../data/records.js";
import type { Success } from "../data/source.js";
import { type Fields, fieldsOf, isMissing, valueAt, withValue } from "../data/values.js";

const TOTAL = /^(total|total_?(count|items|results|records|elements|entries|size)|@odata\.count)$/i;
const CURSOR = /^(next_?(cursor|page_?token|token)|end_?cursor|continuation_?token|cursor|next|after)$/i;
const HAS_MORE = /^(has_?more|has_?next(_?page)?)$/i;

/** The first field with such a name, in the reply or in one of its objects, such as `meta`. */
function guess(body: Fields, name: RegExp, type: "number" | "string" | "boolean"): unknown {
  const fields = [body, ...Object.values(body)].flatMap((part) => Object.entries(fieldsOf(part) ?? {}));
  return fields.find(([key, value]) => name.test(key) && typeof value === type)?.[1];
}

export function totalOf({ output, reply }: Success, screen: Pick<ListScreen, "total">): number | undefined {
  const body = bodyOf(output);
  // A `count` is as often that of this page, so it is the total only where it is more.
  const count = Number(body.count ?? valueAt(body, ["meta", "count"]));
  const counted = count > (rowsOf(body)?.length ?? count) ? count : undefined;
  const total = reply?.total ?? valueAt(body, screen.total) ?? guess(body, TOTAL, "number") ?? counted;
  return isMissing(total) || !Number.isInteger(Number(total)) || Number(total) < 0 ? undefined : Number(total);
}

export interface Page {
  readonly arguments: Fields;
  readonly result: Success;
  readonly rows: readonly Fields[];
}

/** The arguments for the page after the last of `pages`, if there may be one. */
export function nextArguments(pages: readonly Page[], screen: ListScreen): Fields | undefined {
  const [first, last] = [pages[0], pages.at(-1)];
  if (!first || !last) return undefined;
  const { arguments: args, result, rows } = last;
  if (result.reply?.next) return { ...args, ...result.reply.next };
  const { paging } = screen;
  if (!paging || paging.style === "link") return undefined;
  const body = bodyOf(result.output);
  const hasMore = valueAt(body, paging.hasMore) ?? guess(body, HAS_MORE, "boolean");
  // An API that links its pages has reached the end when it links only backwards.
  if (hasMore === false || (result.reply?.prev && hasMore !== true)) return undefined;
  if (paging.style === "page" && (body.next_page === null || body.nextPage === null)) return undefined;
  const given = valueAt(args, paging.argument);
  if (paging.style === "cursor" && paging.next?.from !== "lastRow") {
    const cursor = paging.next ? valueAt(body, paging.next.field) : guess(body, CURSOR, "string");
    return isMissing(cursor) || cursor === given ? undefined : withValue(args, paging.argument, cursor);
  }
  if (rows.length === 0) return undefined;
  const total = totalOf(result, screen);
  const shown = pages.reduce((count, page) => count + page.rows.length, 0);
  const size = Number(valueAt(args, paging.size?.argument) ?? paging.size?.default ?? first.rows.length);
  const isLast = total === undefined ? rows.length < size : skippedBefore(first, screen) + shown >= total;
  if (isLast && hasMore !== true) return undefined;
  if (paging.style === "page") return withValue(args, paging.argument, Number(given ?? paging.first) + 1);
  if (paging.style === "offset") return withValue(args, paging.argument, Number(given ?? 0) + rows.length);
  const cursor = valueAt(rows.at(-1), paging.next?.field);
  return isMissing(cursor) ? undefined : withValue(args, paging.argument, cursor);
}

/** The fewest rows that lie before a page, where the model began in the middle of a list. */
function skippedBefore({ arguments: args, rows }: Page, { paging }: ListScreen): number {
  if (paging?.style === "offset") return Number(valueAt(args, paging.argument) ?? 0);
  if (paging?.style !== "page") return 0;
  return (Number(valueAt(args, paging.argument) ?? paging.first) - paging.first) * rows.length;
}

/** The same request from its first page. */
export function fromStart(args: Fields, { paging }: ListScreen): Fields {
  if (!paging || paging.style === "link" || valueAt(args, paging.argument) === undefined) return args;
  // The argument may be required, so it is reset where it has a known first value.
  const start = { page: paging.style === "page" && paging.first, offset: 0, cursor: undefined }[paging.style];
  return withValue(args, paging.argument, start);
}
