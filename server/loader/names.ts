import { basename, dirname, extname } from "node:path";
import { portableName } from "../base/index.js";
import { isUrl } from "./remote/address.js";
import type { Tool } from "./tool.js";

/** The files that a reference to a folder means, in order. */
export const DEFAULT_FILES: readonly string[] = ["agent.gpt", "tool.gpt"];

/** A file's name without its extension, or its folder's where the file's says nothing. */
export function sourceName(location: string): string {
  const file = basename(isUrl(location) ? new URL(location).pathname : location);
  return (DEFAULT_FILES.includes(file.toLowerCase()) && basename(dirname(location))) || basename(file, extname(file));
}

export function displayName(tool: Pick<Tool, "name" | "source">): string {
  return tool.name || sourceName(tool.source);
}

/** What a renamed operation was called, so that the filters and references that name it still hold. */
export function formerNames(tool: Tool): string[] {
  const isRenamed = tool.kind === "operation" && tool.operation.id !== tool.name;
  return isRenamed ? [tool.operation.id, portableName(tool.operation.id)] : [];
}
