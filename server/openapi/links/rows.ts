import { isPlural, nounOf, plainName, wordsOfName } from "./names.js";
import { isPaged } from "./paging.js";
import type { Reading } from "./reading.js";
import { hasIdentity } from "./records.js";
import type { Shape } from "./shape.js";
import type { FieldPath } from "./types.js";

const ROWS =
  "items data results value values rows records entries content hits matches list objects elements nodes edges result hydramember".split(
    " ",
  );
/** Lists that come beside the rows. */
const ASIDES = /^(errors?|warnings?|included|links|facets|meta|metadata|responsemetadata|sort)$/;
const MAX_ENVELOPE_FIELDS = 20;

export const isRowsKey = (key: string): boolean => ROWS.includes(plainName(key));

/**
 * Where an operation's reply has rows, best first: a search may have several kinds. Empty if the reply is a list of
 * unknown shape, and undefined if it is no list.
 */
export function rowsOf(reading: Reading, hasRecords: boolean): FieldPath[] | undefined {
  const { operation, route, reply } = reading;
  const { last, verb } = route;
  const isCalled = verb === "list" || verb === "search";
  if (!isCalled && !/^(GET|QUERY)$/.test(operation.method) && !isPostedSearch(reading)) return undefined;
  if (reply.isList) return [[]];
  const isCollection = last.placeholders.length === 0 && verb === undefined;
  const isSaid = [operation.id, operation.summary].some((text) => wordsOfName(text)[0] === "list");
  const isExpected = isCalled || isSaid || (isCollection && (hasRecords || isPlural(last.word)));
  if (!reply.hasFields) {
    const isOther = reply.is("string", "number", "integer", "boolean");
    return !isOther && (isExpected || (verb !== "read" && isPaged(reading))) ? [] : undefined;
  }
  if (hasIdentity(reply) && !isCalled && !(isCollection && hasRecords)) return undefined;
  const lists = listsIn(reply);
  const noun = nounOf(last.word);
  const known = lists.filter((path) => path.every(isRowsKey) || path.some((key) => nounOf(key) === noun));
  const isLikely = isExpected || (verb !== "read" && isPaged(reading));
  if (known.length > 0 && (isLikely || isCollection)) return known.slice(0, 1);
  if (last.placeholders.length > 0 && !isCalled && !isSaid) return undefined;
  // Some documents describe only the envelope's status.
  if (lists.length === 0) return isCalled && !route.isQualified && reply.keys.size < 3 ? [] : undefined;
  const ofRecords = lists.filter((path) => reply.at(path).item.hasFields || reply.at(path).item.is("object"));
  const found = ofRecords.length > 0 ? ofRecords : lists;
  if (verb === "search") return found;
  const isEnvelope = found.length === 1 || isCalled || isSaid || isPaged(reading);
  return isLikely && isEnvelope ? found.slice(0, 1) : undefined;
}

/** Where the rows are in a reply that is known to hold some, if its shape says. */
export function rowsIn(reply: Shape): FieldPath | undefined {
  const lists = reply.isList ? [[]] : listsIn(reply);
  return lists.find((path) => path.every(isRowsKey)) ?? lists[0];
}

/** A search whose terms are too rich for a URL. One that gives a single record makes a saved search instead. */
function isPostedSearch({ operation: { method, id }, reply }: Reading): boolean {
  const words = wordsOfName(id);
  const isSaid = words.includes("search") && !words.some((word) => /^(create|add|save|update|delete)$/.test(word));
  return method === "POST" && isSaid && (reply.isList || (!hasIdentity(reply) && listsIn(reply).length > 0));
}

/** The lists in an envelope, or else those one level down, as in `{data: {items}}` and HAL's `_embedded`. */
function listsIn(reply: Shape): FieldPath[] {
  const keysOf = (shape: Shape): string[] =>
    shape.keys.size > MAX_ENVELOPE_FIELDS
      ? []
      : [...shape.keys].flatMap(([plain, key]) => (ASIDES.test(plain) ? [] : key));
  const direct = keysOf(reply).filter((key) => reply.field(key).isList);
  if (direct.length > 0) return direct.map((key) => [key]);
  return keysOf(reply).flatMap((outer) => {
    const inner = reply.field(outer);
    const lists = hasIdentity(inner) ? [] : keysOf(inner).filter((key) => inner.field(key).isList);
    return lists.map((key) => [outer, key]);
  });
}
