export { ErrorBoundary } from "./error-boundary.js";
export { type ToolCaller, useCallTool } from "./hooks/use-call-tool.js";
export { useTheme } from "./hooks/use-theme.js";
export { type ToolState, useToolResult } from "./hooks/use-tool-result.js";
export type { ToolResult } from "./host/result.js";
export type { Theme } from "./host/types.js";
export type { WidgetMetadata } from "./metadata.js";
