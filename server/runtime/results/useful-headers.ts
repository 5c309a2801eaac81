import type { JsonObject } from "../../base/index.js";
import type { ReplyHead, ToolOf } from "../../loader/index.js";
import type { Operation } from "../../openapi/index.js";
import { type Asked, nextInBody, pageLinks, withoutSecrets } from "./page-links.js";

/** Most replies have none of these, and cost no more than this test. */
const MAY_BE_USEFUL = /location|link|total|count|range|pag|next|cursor|continuation|etag|modified|asyncop|retry/;
const NUMBERS = [
  [
    "total",
    /^(?:x-)?(?:(?:wp|pagination|paging)-)?(?:total(?:-?(?:count|items|results|records|entries|elements))?|(?:item|result|record)s?-count)$/,
  ],
  ["totalPages", /^(?:x-)?(?:(?:wp|pagination|paging)-)?(?:total-?pages|page-?count)$/],
  ["page", /^(?:x-)?(?:(?:pagination|paging)-)?(?:current-)?page$/],
] as const;

/** Adds what a model can act on in a reply's headers, and the next page that its `text` links to. */
export function withUsefulHeaders(head: ReplyHead, text: string, asked: Asked): ReplyHead {
  const inHeaders = usefulHeaders(head, asked);
  const inBody = inHeaders?.next || head.status >= 400 ? undefined : nextInBody(text, asked);
  const useful = inBody ? { ...inHeaders, ...inBody } : inHeaders;
  return useful ? { ...head, useful } : head;
}

function usefulHeaders({ status, headers }: ReplyHead, asked: Asked): JsonObject | undefined {
  const isHead = asked.tool.operation.method === "HEAD";
  const names = Object.keys(headers).filter((name) => MAY_BE_USEFUL.test(name));
  if (names.length === 0 && !isHead) return undefined;
  const url = (value: string | undefined): string | undefined => value && withoutSecrets(value, asked);
  const validator = (value: string | undefined, condition: RegExp): string | undefined =>
    value && (isHead || takesHeader(asked.tool, condition)) ? value : undefined;
  const found: JsonObject = {
    location: url(headers.location ?? (status === 201 || status === 202 ? headers["content-location"] : undefined)),
    operationLocation: url(headers["operation-location"] ?? headers["azure-asyncoperation"]),
    retryAfter: headers["retry-after"],
    etag: validator(headers.etag, IF_MATCH),
    lastModified: validator(headers["last-modified"], IF_MODIFIED),
    range: headers["content-range"],
    // As in "items 0-24/319". A range of bytes counts no rows.
    total: wholeNumber(/^(?!bytes)[^/]*\/(\d+)$/.exec(headers["content-range"] ?? "")?.[1]),
    ...(isHead && { contentType: headers["content-type"], contentLength: wholeNumber(headers["content-length"]) }),
    ...pageLinks(headers, asked),
  };
  for (const [key, pattern] of NUMBERS) {
    for (const name of names) if (pattern.test(name)) found[key] ??= wholeNumber(headers[name]);
  }
  const entries = Object.entries(found).filter(([, value]) => value !== undefined && value !== "");
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function wholeNumber(text: string | undefined): number | undefined {
  return text !== undefined && /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}

const IF_MATCH = /^if-(?:none-)?match$/i;
const IF_MODIFIED = /^if-(?:un)?modified-since$/i;
const conditions = new WeakMap<Operation, readonly string[]>();

/** Whether an operation on the same thing takes such a header. Nearly every server sends an ETag, wanted or not. */
function takesHeader({ operation, api }: ToolOf<"operation">, condition: RegExp): boolean {
  let names = conditions.get(operation);
  if (!names) {
    const shapeOf = ({ path }: Operation): string => path.replace(/\{[^}]*\}/g, "{}").replace(/\/$/, "");
    const own = shapeOf(operation);
    // A list's ETag is not that of its rows, but a POST to the list gives the new row's.
    const reachesBelow = operation.method !== "GET" || own.endsWith("}");
    const isRelated = (path: string): boolean =>
      path === own || (reachesBelow && path.startsWith(own) && /^[/:][^/]*$/.test(path.slice(own.length)));
    names = api.operations
      .filter((other) => isRelated(shapeOf(other)))
      .flatMap(({ parameters }) => parameters.filter(({ place }) => place === "header").map(({ name }) => name));
    conditions.set(operation, names);
  }
  return names.some((name) => condition.test(name));
}
