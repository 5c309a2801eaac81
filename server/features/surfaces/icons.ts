import { realpath } from "node:fs/promises";
import { dirname, isAbsolute, resolve } from "node:path";
import { GptserveError, isInside, type Problem, toProblem } from "../../base/index.js";
import { type CoreSettings, type Icon, loadIcon } from "../../core/index.js";
import { displayName, isRemote, type Tool } from "../../loader/index.js";

/** A bad icon is a problem, and its entry point is served without it. */
export async function entryIconOf(tool: Tool, settings: CoreSettings, problems: Problem[]): Promise<Icon | undefined> {
  const { entryIcon, entryPoint } = tool.options;
  if (!entryIcon) return undefined;
  const warn = (message: string, fix: string): undefined =>
    void problems.push({
      severity: "warning",
      message: `the entry point icon of "${displayName(tool)}" ${message}`,
      fix,
      at: tool.at(),
    });
  if (!entryPoint) return warn("has no effect", 'Add "entryPoint".');
  try {
    const icon = await loadIcon(await pathOf(entryIcon, tool, settings), "entryIcon");
    if (!/currentcolor/i.test(Buffer.from(icon.src.slice(icon.src.indexOf(",") + 1), "base64").toString())) {
      warn("does not follow the host's theme", "Use an SVG of 20 by 20, drawn in currentColor.");
    }
    return icon;
  } catch (error) {
    problems.push(toProblem(error, tool.at()));
    return undefined;
  }
}

/** A path starts from the folder of the file that gives it. */
async function pathOf(written: string, tool: Tool, { metadata = {}, configFile }: CoreSettings): Promise<string> {
  if (/^https?:\/\//i.test(written)) return written;
  const isInSettings = Object.values(metadata)
    .flatMap((values) => Object.entries(values))
    .some(([key, value]) => key.toLowerCase() === "entryicon" && value === written);
  if (isInSettings) return resolve(configFile ? dirname(configFile) : ".", written);
  if (isAbsolute(tool.source) && !tool.remoteRoot && !isRemote(tool.source))
    return resolve(dirname(tool.source), written);
  // A source from elsewhere must not publish this machine's files.
  const path = await realpath(resolve(tool.dir, written)).catch(() => undefined);
  if (path && tool.remoteRoot && isInside(await realpath(tool.remoteRoot), path)) return path;
  throw new GptserveError("invalid", `the entry point icon "${written}" is not among its source's own files`, {
    fix: 'Save the picture with the app, and give "entryIcon" under "tools" in gptserve.yaml.',
  });
}
