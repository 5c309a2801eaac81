import { isObject, type JsonObject, stringifyJson } from "../../base/index.js";

/** Fields that lead to the API's next page, or say whether there is one, in lower case and without punctuation. */
const LEADS_ON =
  /^(?:odata)?next(?:page)?(?:cursor|token|link|url|uri|href|marker|offset|key|id|number|start|recordsurl|continuationtoken)?$|cursors?$|^(?:continue|continuation|(?:continuation|page|pagination|skip)token|marker|after|afterkey|bookmark|scrollid|lastevaluatedkey|lastid|odatadeltalink|paging|pageinfo|more|has(?:more|next)(?:pages?|results|items)?|is(?:last|lastpage|truncated))$/;
const MAX_DEPTH = 3;
const MAX_CURSOR_LENGTH = 8192;

function leadsOn(key: string, value: unknown): boolean {
  const name = key.toLowerCase().replace(/[^a-z]/g, "");
  const isLinkList = /^links?$/.test(name) && Array.isArray(value);
  const fits = isLinkList
    ? value.some((link) => isObject(link) && (link.rel ?? link.relation) === "next")
    : LEADS_ON.test(name) && !Array.isArray(value);
  // Airtable's cursor is named "offset". A number of that name is where this page starts.
  return (fits || (name === "offset" && typeof value === "string")) && stringifyJson(value).length <= MAX_CURSOR_LENGTH;
}

/** A reply's cursors, in their places. They are given again after the last row, where it is right to follow them. */
export function findCursors(value: unknown, depth = 1): JsonObject | undefined {
  if (!isObject(value) || depth > MAX_DEPTH) return undefined;
  const found = Object.entries(value).flatMap(([key, child]) => {
    const cursor = leadsOn(key, child) ? child : findCursors(child, depth + 1);
    return cursor === undefined ? [] : [[key, cursor] as const];
  });
  const cursors = Object.fromEntries(found);
  // So many are the fields of rows in a map.
  return found.length > 0 && stringifyJson(cursors).length <= 2 * MAX_CURSOR_LENGTH ? cursors : undefined;
}
