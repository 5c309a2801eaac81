import { type Fields, type Item, isFields, itemsOf, keysOf, listOf, type ViewProps } from "../_shared/index.js";

export type ViewName = "album" | "carousel" | "chart" | "detail" | "list" | "map" | "markdown" | "table" | "video";

/** One label and up to four numbers a row, none of them an id or a year. */
function isSeries(rows: readonly Fields[]): boolean {
  const keys = keysOf(rows);
  const numbers = keys.filter(
    (key) => !/^(id|year)$|_id$|Id$/.test(key) && rows.every((row) => typeof (row[key] ?? 0) === "number"),
  );
  return rows.length > 2 && numbers.length > 0 && numbers.length <= 4 && keys.length === numbers.length + 1;
}

/** The view that suits a result's shape. */
export function pickView({ data, options }: ViewProps): ViewName {
  if (!isFields(data)) return "markdown";
  const list = listOf(data, options);
  const items = itemsOf(list?.slice(0, 50) ?? [data], { ...options, items: undefined });
  const most = (has: (item: Item) => unknown): boolean => items.filter(has).length * 2 > items.length;
  if (most(({ video }) => video)) return "video";
  if (!list) {
    const values = Object.values(data);
    return values.length === 1 && typeof values[0] === "string" ? "markdown" : "detail";
  }
  const rows = items.map(({ raw }) => raw);
  const width = keysOf(rows).length;
  if (most(({ lat, lng }) => lat !== undefined && lng !== undefined)) return "map";
  if (most(({ image }) => image))
    return width <= 3 && !most(({ description }) => description) ? "album" : list.length <= 12 ? "carousel" : "list";
  if (isSeries(rows)) return "chart";
  return width === 1 || (width <= 6 && list.length <= 50 && most(({ description }) => description)) ? "list" : "table";
}
