// Maps a table's headers to an API's ways to sort: `sort=name&order=desc`, `sort=-name` or `sort=name:desc`.
import type { Control, ListScreen } from "../../../server/features/screens/types.js";
import type { Sort } from "../../ui/index.js";
import { type Fields, fieldsOf, valueAt, withValue } from "../data/values.js";

export function choicesOf({ schema }: Control): unknown[] | undefined {
  const values = (fieldsOf(schema.items) ?? schema).enum;
  if (Array.isArray(values)) return values.filter((value) => value !== null && value !== "");
  return schema.type === "boolean" ? [true, false] : undefined;
}

export const asArgument = ({ schema }: Control, value: unknown): unknown =>
  schema.type === "array" && value !== undefined ? [value] : value;

function parse(value: unknown): Sort {
  const [, sign, column = "", suffix = ""] = /^([-+]?)(.*?)(?:[:,_. -](asc|desc))?$/is.exec(String(value)) ?? [];
  return { column, descending: sign === "-" || suffix.toLowerCase() === "desc" };
}

export interface Sorting {
  readonly columns: readonly string[];
  readonly sort?: Sort;
  argumentsFor(sort: Sort): Fields;
}

/** Undefined where the API's choices are not the names of the rows' fields. */
export function sortingOf({ sort, order }: ListScreen, args: Fields, row: Fields | undefined): Sorting | undefined {
  if (!sort || !row) return undefined;
  const choices = choicesOf(sort);
  const plain = Object.keys(row).filter((key) => typeof row[key] !== "object" || row[key] === null);
  const columns = choices ? [...new Set(choices.map((choice) => parse(choice).column))] : plain;
  if (!columns.every((column) => plain.includes(column))) return undefined;
  const orders = order ? (choicesOf(order) ?? ["asc", "desc"]) : [];
  // A flag may be named either way round.
  const isDown = (value: unknown): boolean =>
    typeof value === "boolean"
      ? value !== /^(is_?)?asc/i.test(order?.argument.at(-1) ?? "")
      : /^(d|-)/i.test(String(value));
  const [given] = [valueAt(args, sort.argument)].flat();
  const current = given === undefined ? undefined : parse(given);
  const direction = valueAt(args, order?.argument) ?? order?.schema.default;
  return {
    columns,
    sort: current && { ...current, descending: current.descending || (direction !== undefined && isDown(direction)) },
    argumentsFor({ column, descending }) {
      const own = choices?.filter((choice) => parse(choice).column === column);
      const free = descending && !order ? `-${column}` : column;
      const value = own ? (own.find((choice) => parse(choice).descending === descending) ?? own[0]) : free;
      const sorted = withValue(args, sort.argument, asArgument(sort, value));
      const way = orders.find((choice) => isDown(choice) === descending);
      return order ? withValue(sorted, order.argument, way) : sorted;
    },
  };
}
