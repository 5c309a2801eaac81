export type Fields = Record<string, unknown>;

/** A tool's `widgetOptions`. They are written by hand, so no value can be trusted to have its type. */
export type Options = Readonly<Fields>;

/** What each built-in view takes. `data` is the result's JSON object, or its text when it has none. */
export interface ViewProps {
  readonly data: unknown;
  readonly options: Options;
}

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isBlank(value: unknown): boolean {
  if (typeof value === "string") return value.trim() === "";
  return value === null || value === undefined || (typeof value === "object" && Object.keys(value).length === 0);
}

/** The value at a key, or at a dotted path such as `owner.login` or `photos.0`. */
export function valueAt(value: unknown, path: string): unknown {
  if (typeof value !== "object" || value === null) return undefined;
  if (Object.hasOwn(value, path)) return (value as Fields)[path];
  const dot = path.indexOf(".");
  return dot < 0 ? undefined : valueAt(valueAt(value, path.slice(0, dot)), path.slice(dot + 1));
}

/** A finite number, also from the decimal text that many APIs send. */
export function numberOf(value: unknown): number | undefined {
  const number = typeof value === "string" && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value;
  return typeof number === "number" && Number.isFinite(number) ? number : undefined;
}

/** An option that names fields, as a list or with commas. */
export function namesOf(option: unknown): string[] | undefined {
  const parts: unknown[] = Array.isArray(option) ? option : typeof option === "string" ? option.split(",") : [];
  const names = parts.flatMap((part) => (typeof part === "string" && part.trim()) || []);
  return names.length > 0 ? names : undefined;
}

/** The keys that the first rows have, in the order in which they appear. */
export function keysOf(rows: readonly Fields[]): string[] {
  return [...new Set(rows.slice(0, 200).flatMap((row) => Object.keys(row)))].filter(
    (key) => !key.startsWith("gptserve_"),
  );
}

function listsIn(value: unknown, depth: number): unknown[][] {
  if (Array.isArray(value)) return [value];
  return isFields(value) && depth > 0 ? Object.values(value).flatMap((part) => listsIn(part, depth - 1)) : [];
}

const LIST_KEYS = ["items", "results", "data", "rows", "records"];

/** The result's main list. An object with an id, or with a name and no list of objects, is one record and has none. */
export function listOf(data: unknown, options: Options): unknown[] | undefined {
  if (typeof options.items === "string") {
    const named = valueAt(data, options.items);
    return Array.isArray(named) ? named : isFields(named) ? [named] : undefined;
  }
  if (!isFields(data)) return Array.isArray(data) ? data : undefined;
  const usual = LIST_KEYS.map((key) => data[key]).find(Array.isArray);
  if (usual) return usual;
  const lists = listsIn(data, 3).sort((a, b) => b.length - a.length);
  const ofObjects = lists.find((list) => list.some(isFields));
  if ("id" in data) return undefined;
  return ofObjects ?? ("name" in data || "title" in data ? undefined : lists[0]);
}

/** The main list's rows, or a lone record as one row. A row that is no object becomes `{value}`. */
export function rowsOf(data: unknown, options: Options): Fields[] {
  const list = listOf(data, options) ?? (isFields(data) && options.items === undefined ? [data] : []);
  return list.filter((row) => !isBlank(row)).map((row) => (isFields(row) ? row : { value: row }));
}

/** A key for each row that outlasts a new reading of the list: its id where all differ, and else its place. */
export function rowKeys(rows: readonly Fields[]): Map<Fields, string> {
  const hasIds = new Set(rows.map(({ id }) => JSON.stringify(id))).size === rows.length;
  return new Map(rows.map((row, place) => [row, hasIds ? `id ${JSON.stringify(row.id)}` : `${place}`]));
}

export function pageSizeOf({ pageSize }: Options, usual: number): number {
  return Math.min(Math.max(Math.floor(numberOf(pageSize) ?? usual), 1), 100);
}
