import { existsSync } from "node:fs";
import { join } from "node:path";
import { DEFAULT_LIMITS, displayPath, type Location } from "../../base/index.js";
import { readText } from "../../loader/index.js";
import type { ProcessTool } from "./recipe.js";

export interface Manifest {
  readonly text: string;
  readonly at: Location;
  /** A file in the user's own folder, whose packages the user may have installed already. */
  readonly isLocalFile: boolean;
}

/** The tool's metadata block of this name, or else the file beside it. */
export async function manifestOf(tool: ProcessTool, name: string): Promise<Manifest | undefined> {
  const block = tool.metadata[name];
  if (block !== undefined) return { text: block, at: tool.at(), isLocalFile: false };
  const path = join(tool.dir, name);
  if (!existsSync(path)) return undefined;
  const { text } = await readText(path, "maxGptBytes", DEFAULT_LIMITS);
  return { text, at: { file: displayPath(path) }, isLocalFile: !tool.remoteRoot };
}
