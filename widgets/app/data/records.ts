// Finds rows, records and titles in a reply. The screen says where they are; if it cannot, the reply's shape does.
import type { Path, Screen } from "../../../server/features/screens/types.js";
import { clip, type Fields, fieldsOf, isMissing, valueAt, withValue } from "./values.js";

const ROW_KEYS = /^(items|data|results?|records|rows|values?|content|entries|hits|list|elements|objects)$/i;
const ENVELOPE_KEYS = /^(ok|success|status|code|message|errors?|warnings?|_?meta(data)?|_?links|included|object)$/i;
const PAGE_KEYS = /total|count|page|next|prev|cursor|more|limit|offset|skip|size|incomplete/i;
const TITLES = ["title", "name", "subject", "display_name", "displayName", "full_name", "label", "login", "username"];
const LESSER_TITLES = ["email", "summary", "slug", "key", "code"];
const IDS = ["id", "_id", "uuid", "ID", "Id"];

type Naming = Partial<Pick<Screen, "titleField" | "idField" | "noun" | "hidden">>;

/** The API's own data, without our notes about it. */
export const bodyOf = (output: Fields | undefined): Fields =>
  Object.fromEntries(Object.entries(output ?? {}).filter(([key]) => !key.startsWith("gptserve_")));

export function rowsPathOf(body: Fields, declared?: Path, depth = 1): Path | undefined {
  if (declared && Array.isArray(valueAt(body, declared))) return declared;
  const entries = Object.entries(body).filter(([key]) => !/^(errors|warnings|included|_?links)$/.test(key));
  const lists = entries.filter(([, value]) => Array.isArray(value));
  const [key] =
    lists.find(([name]) => ROW_KEYS.test(name)) ?? lists.find(([, rows]) => valueAt(rows, ["0"])) ?? lists[0] ?? [];
  if (key !== undefined) return [key];
  for (const [name, value] of depth > 0 ? entries : []) {
    const inner = rowsPathOf(fieldsOf(value) ?? {}, undefined, depth - 1);
    if (inner) return [name, ...inner];
  }
  return undefined;
}

/** Whether a reply that nothing describes is a list in an envelope, and not a record that has a list. */
export function looksLikeList(body: Fields): boolean {
  const [key] = rowsPathOf(body, undefined, 0) ?? [];
  const isEnvelope = (name: string): boolean => name === key || ENVELOPE_KEYS.test(name) || PAGE_KEYS.test(name);
  return key !== undefined && Object.keys(body).every(isEnvelope);
}

export function rowsOf(body: Fields, declared?: Path): Fields[] | undefined {
  const rows = valueAt(body, rowsPathOf(body, declared));
  return Array.isArray(rows) ? rows.map((value: unknown) => fieldsOf(value) ?? { value }) : undefined;
}

export function recordOf(body: Fields, declared?: Path): Fields {
  const found = fieldsOf(valueAt(body, declared));
  if (found) return found;
  const [only, ...others] = Object.keys(body).filter((key) => !ENVELOPE_KEYS.test(key));
  return (only !== undefined && others.length === 0 && fieldsOf(body[only])) || body;
}

const isName = (value: unknown): boolean => !isMissing(value) && ["string", "number"].includes(typeof value);
const firstOf = (record: Fields, paths: readonly (Path | undefined)[]): Path | undefined =>
  paths.find((path) => isName(valueAt(record, path)));

export const idPathOf = (record: Fields, { idField }: Naming): Path | undefined =>
  firstOf(record, [idField, ...IDS.map((key) => [key])]);

export const idOf = (record: Fields, naming: Naming): unknown => valueAt(record, idPathOf(record, naming));

export const titlePathOf = (record: Fields, naming: Naming): Path | undefined =>
  firstOf(shownOf(record, naming), [naming.titleField, ...[...TITLES, ...LESSER_TITLES].map((key) => [key])]);

/** Such as "Card reader fails", or else "Ticket 14". */
export function titleOf(record: Fields, naming: Naming): string | undefined {
  const title = valueAt(record, titlePathOf(record, naming));
  const id = idOf(record, naming);
  if (typeof title === "string" || (title !== undefined && title !== id)) return clip(String(title), 160);
  if (id === undefined) return undefined;
  return `${(naming.noun ?? "").replace(/^./, (letter) => letter.toUpperCase())} ${id}`.trim();
}

/** Without the fields that the owner has hidden. */
export const shownOf = (record: Fields, { hidden = [] }: Naming): Fields =>
  hidden.reduce((rest, field) => withValue(rest, field.split("."), undefined), record);
