export { ErrorBoundary } from "./error-boundary.js";
export { type Modal, useClose, useFollowUp, useModal, useOpenLink } from "./hooks/use-actions.js";
export { type ToolCaller, useCallTool, useToolCaller } from "./hooks/use-call-tool.js";
export { useDeepLink } from "./hooks/use-deep-link.js";
export { type Files, useFiles } from "./hooks/use-files.js";
export { type OpenedFile, useOpenedFile } from "./hooks/use-opened-file.js";
export { useFileUrl, useOwnProgress } from "./hooks/use-runs.js";
export {
  useDisplayMode,
  useLocale,
  useMaxHeight,
  useSafeArea,
  useSupports,
  useTheme,
  useWidgetSession,
} from "./hooks/use-surroundings.js";
export { type ToolState, useToolResult, useWidgetOptions } from "./hooks/use-tool-result.js";
export { useModelContext, useWidgetState } from "./hooks/use-widget-state.js";
export type { SaveOutcome } from "./host/opened-file.js";
export type { ApiReply, ToolResult } from "./host/result.js";
export type { Run, RunCall, RunFile, RunStatus } from "./host/runs.js";
export type { DisplayMode, Feature, HostFile, SafeArea, Theme } from "./host/types.js";
export type { WidgetMetadata } from "./metadata.js";
export { WidgetProvider } from "./provider.js";
export { publicUrl } from "./public-url.js";
export type { InputOf, OutputOf, ToolName, Tools } from "./tools.js";
