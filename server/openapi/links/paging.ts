import { findInput, type Input, type Outline } from "./reading.js";
import { isScalar, type Shape } from "./shape.js";
import type { FieldPath, Listing, Next, Paging, PagingStyle } from "./types.js";

// All names here are plain: see plainName.
const names = (text: string): string[] => text.split(" ");
const PAGE = names("page pagenumber pagenum pageno pageindex currentpage");
const OFFSET = names("offset skip pageoffset startat startindex start");
const CURSOR = names(
  "cursor pagetoken nextpagetoken nexttoken continue continuationtoken continuation pagecursor startcursor " +
    "nextcursor paginationtoken skiptoken marker startingafter pageafter afterid after sinceid",
);
/** These cursors are the id of the last row, unless the reply gives another. */
const AFTER_ROW = names("startingafter afterid after sinceid marker");
const SIZE = names("limit perpage pagesize pagelimit maxresults maxitems top size count take pagelen first");
const NEXT = names(
  "nextcursor nextpagetoken nexttoken continue continuationtoken nextcontinuationtoken nextmarker endcursor lastid",
);
const NEXT_URL = names("odatanextlink nextlink nexturl nextpageurl nextpageuri next");
const HAS_MORE = names("hasmore hasnextpage hasnext more istruncated");
const TOTAL = names("total totalcount totalitems totalresults totalelements totalrecords totalsize odatacount");
const HOLDERS = names("meta metadata responsemetadata paging pagination page pageinfo cursors links next");

/** Arguments that move through a list, and so are no filters. */
export const PAGING_NAMES = new Set([...PAGE, ...OFFSET, ...CURSOR, ...SIZE, "before", "endingbefore", "pagebefore"]);

const isNumber = (shape: Shape): boolean => shape.is("integer", "number");
const isTime = ({ shape, description }: Input): boolean =>
  /^date/.test(String(shape.keyword("format"))) || /\b(timestamp|date|time)\b/i.test(description.slice(0, 80));

export const isPaged = ({ inputs }: Outline): boolean =>
  findInput(inputs, [...PAGE, "offset", ...CURSOR]) !== undefined;

/** Looks beside the rows, and then at the top of the reply. */
function finder(reply: Shape, rows: FieldPath | undefined) {
  const around = rows?.slice(0, -1) ?? [];
  return (wanted: readonly string[], fits: (field: Shape) => boolean = isScalar): FieldPath | undefined => {
    const beside = reply.at(around).findWithin(HOLDERS, wanted, fits);
    return beside ? [...around, ...beside] : reply.findWithin(HOLDERS, wanted, fits);
  };
}

export function pagingOf(reading: Outline, rows: FieldPath | undefined): Paging | undefined {
  const style = styleOf(reading, rows);
  const hasMore = finder(reading.reply, rows)(HAS_MORE, (field) => field.is("boolean"));
  const size = findInput(reading.inputs, SIZE, ({ shape }) => !shape.is("boolean"))?.path;
  return style && { ...style, size, hasMore };
}

function styleOf(reading: Outline, rows: FieldPath | undefined): PagingStyle | undefined {
  const { inputs, reply, headers } = reading;
  const find = finder(reply, rows);
  const url = find(NEXT_URL, (field) => isScalar(field) && !isNumber(field)) ?? halNext(reply);
  const header: Next | undefined = headers.includes("link") ? { from: "linkHeader" } : undefined;
  const link: Next | undefined = url ? { from: "url", field: url } : header;
  const page = findInput(inputs, PAGE);
  const offset = findInput(inputs, OFFSET, (one) => one.plain !== "start" || (isNumber(one.shape) && !isTime(one)));
  // Some APIs call their cursor "page" or "offset", and give the next one in the reply.
  const opaque = [page, offset].find((one) => one?.shape.is("string"));
  const nextOpaque = opaque && find([`next${opaque.plain}`], (field) => field.is("string"));
  if (opaque && nextOpaque)
    return { style: "cursor", argument: opaque.path, next: { from: "reply", field: nextOpaque } };
  const cursor = findInput(inputs, CURSOR, (one) => one.plain !== "after" || !isTime(one));
  const nextCursor = url && holdsCursor(reply, url) ? url : undefined;
  const given = cursor && (find([`next${cursor.plain}`, ...NEXT]) ?? find([cursor.plain]) ?? nextCursor);
  if (cursor && given) return { style: "cursor", argument: cursor.path, next: { from: "reply", field: given } };
  if (page) {
    const first = Number(page.shape.keyword("default") ?? page.shape.keyword("minimum")) === 0 ? 0 : 1;
    return { style: "page", argument: page.path, first };
  }
  if (offset) return { style: "offset", argument: offset.path };
  if (!cursor) return link && { style: "link", next: link };
  const lastRow: Next | undefined = AFTER_ROW.includes(cursor.plain) ? { from: "lastRow", field: ["id"] } : undefined;
  return { style: "cursor", argument: cursor.path, next: link ?? lastRow };
}

/** A field called "next" may hold a URL or a cursor, and only its description tells which. */
function holdsCursor(reply: Shape, field: FieldPath): boolean {
  const said = reply.at(field.slice(0, -1)).describe(field.at(-1) ?? "");
  return /\b(cursor|token)\b/i.test(said) && !/\b(ur[li]|link)\b/i.test(said);
}

function halNext(reply: Shape): FieldPath | undefined {
  const next = reply.findWithin(["links"], ["next"], (field) => field.keys.has("href"));
  return next && [...next, "href"];
}

export function totalOf({ reply, headers }: Outline, rows: FieldPath | undefined): Listing["total"] {
  const find = finder(reply, rows);
  const isCount = (field: Shape): boolean => isScalar(field) && !field.is("boolean");
  // "count" is as often the size of this page, except beside links to the other pages.
  const field = find(TOTAL, isCount) ?? (find(["previous", "pages", "prev"]) && find(["count"], isNumber));
  const header = headers.find((name) => /^(x-)?(\w+-)?total(-count)?$/.test(name));
  return field ? { field } : header ? { header } : undefined;
}
