import { PAGING_NAMES, pagingOf, totalOf } from "./paging.js";
import { findInput, type Input, type Outline } from "./reading.js";
import { isScalar } from "./shape.js";
import type { FieldPath, Listing } from "./types.js";

/** The plain names of arguments that take free text, best first. */
export const SEARCH_NAMES: readonly string[] =
  "q query search searchterm searchtext searchquery filtersearch keyword keywords term text".split(" ");
const SORT = "sort sortby orderby ordering sortfield sortkey order".split(" ");
const ORDER = "direction sortdirection sortdir sortorder orderdirection order dir".split(" ");
/** These shape the reply or the call, and choose no rows. */
const NO_FILTER = /^(fields.*|select|expand|include|embed|format|pretty|callback|token|watch|timeout.*|apiversion)$/;

const isDirection = ({ shape: { values } }: Input): boolean =>
  values.length > 0 && values.every((value) => /^(asc|desc)(ending)?$/i.test(value));

/** How to read and steer the list that an operation replies with. */
export function listingOf(reading: Outline, rows: FieldPath | undefined): Listing {
  const { inputs } = reading;
  const search = findInput(inputs, SEARCH_NAMES, ({ shape }) => isScalar(shape) && shape.values.length === 0);
  const sort = findInput(inputs, SORT, (input) => !isDirection(input));
  const order = inputs.find(isDirection) ?? findInput(inputs, ORDER, (input) => Boolean(sort) && input !== sort);
  const paging = pagingOf(reading, rows);
  const used = [search?.path, sort?.path, order?.path, paging?.size, paging?.style !== "link" && paging?.argument];
  const isPaging = ({ plain }: Input): boolean => PAGING_NAMES.has(plain) && !/^(start|size|first)$/.test(plain);
  const filters = inputs.filter(
    (input) => input.place !== "path" && !used.includes(input.path) && !isPaging(input) && !NO_FILTER.test(input.plain),
  );
  return {
    rows,
    total: totalOf(reading, rows),
    paging,
    search: search?.path,
    sort: sort?.path,
    order: order?.path,
    filters: filters.map(({ path }) => path),
  };
}
