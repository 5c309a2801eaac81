export { Builder } from "./bundler/builder.js";
export { BUILT_IN_DIR } from "./bundler/built-ins.js";
export { loadPlayground } from "./bundler/load.js";
export type { Widget, WidgetCsp } from "./bundler/types.js";
export { withWidgetMeta } from "./results.js";
export { createWidgetSet, type WidgetSet } from "./widget-set.js";
export { writeToolTypes } from "./write-declarations.js";
