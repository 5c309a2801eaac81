export { Actions, actionsOf } from "./actions.js";
export {
  type Fields,
  isBlank,
  isFields,
  keysOf,
  listOf,
  namesOf,
  numberOf,
  type Options,
  pageSizeOf,
  rowKeys,
  rowsOf,
  type ViewProps,
  valueAt,
} from "./data.js";
export { Facts, Headline } from "./facts.js";
export { clip, formatValue, labelOf } from "./format.js";
export { type Item, itemsOf, rolesOf } from "./items.js";
export { Link } from "./link.js";
export { Footer, ShowMore, usePaging } from "./paging.js";
export { Picture } from "./picture.js";
export { WithPanel } from "./row-panel.js";
export { RowPanel } from "./rows-context.js";
export { Empty, Shell, WrongShape } from "./shell.js";
export { allowedUrl, linkUrl } from "./urls.js";
export { Value } from "./value.js";
