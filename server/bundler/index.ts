export { loadWidgets } from "./load.js";
export type { Widget, WidgetMetadata } from "./types.js";
