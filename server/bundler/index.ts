export { Builder } from "./builder.js";
export { BUILT_IN_DIR, builtInWidgets, isBuiltIn } from "./built-ins.js";
export { type BuildOptions, loadPlayground, loadWidgets } from "./load.js";
export type { Widget, WidgetCsp, WidgetMetadata, WidgetSource } from "./types.js";
