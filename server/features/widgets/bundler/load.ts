import {
  DEFAULT_LIMITS,
  displayPath,
  GptserveError,
  type Limits,
  messageOf,
  overLimit,
  type Problem,
  toProblem,
} from "../../../base/index.js";
import { Builder } from "./builder.js";
import { builtInWidgets, isBuiltIn, PLAYGROUND } from "./built-ins.js";
import { BuildCache } from "./cache.js";
import { findWidgets } from "./find.js";
import { Prebuilt } from "./prebuilt.js";
import type { Build, Widget, WidgetSource } from "./types.js";

export interface BuildOptions {
  readonly cacheDir: string;
  readonly limits?: Limits;
  /** A build process to use and leave running. Default: one that lasts for this load. */
  readonly builder?: Builder;
  /** Pages to keep for the widgets that no longer build. */
  readonly lastGood?: readonly Widget[];
  /** Store pages where they ship: those of the app, or the built-in ones too. */
  readonly prebuild?: "own" | "all";
}

export interface LoadWidgetsOptions extends BuildOptions {
  /** Widgets folders. One that does not exist is skipped. */
  readonly dirs: readonly string[];
  /** The built-in widgets of these names are loaded too. */
  readonly wanted?: readonly string[];
}

export interface LoadedWidgets {
  readonly widgets: readonly Widget[];
  readonly broken: readonly WidgetSource[];
  readonly problems: readonly Problem[];
}

/** Finds the widgets in `dirs`, and builds those that changed since they were prebuilt or cached. */
export async function loadWidgets(options: LoadWidgetsOptions): Promise<LoadedWidgets> {
  const { sources, problems } = findWidgets(options.dirs);
  const wanted = new Set(options.wanted?.map((name) => name.toLowerCase()));
  const builtIns = wanted.size > 0 ? builtInWidgets().filter(({ name }) => wanted.has(name)) : [];
  const loaded = await loadPages([...sources, ...builtIns], options);
  return { ...loaded, problems: [...problems, ...loaded.problems] };
}

/** The playground's page. */
export async function loadPlayground(options: BuildOptions): Promise<string> {
  const { widgets, problems } = await loadPages([PLAYGROUND], options);
  if (widgets[0]) return widgets[0].html;
  throw new GptserveError("failed", `the playground did not build: ${problems[0]?.message}`, { at: problems[0]?.at });
}

export async function loadPages(sources: readonly WidgetSource[], options: BuildOptions): Promise<LoadedWidgets> {
  const { cacheDir, limits = DEFAULT_LIMITS, builder = new Builder(), lastGood = [] } = options;
  const [cache, prebuilt] = [new BuildCache(cacheDir), new Prebuilt()];
  const widgets: Widget[] = [];
  const broken: WidgetSource[] = [];
  const problems: Problem[] = [];

  async function buildAndCache(source: WidgetSource): Promise<Build | undefined> {
    const outcome = await builder.build(source, limits);
    if ("problem" in outcome) {
      problems.push(outcome.problem);
      return undefined;
    }
    try {
      cache.write(source, outcome.build);
    } catch (error) {
      problems.push({
        severity: "warning",
        message: `this widget could not be cached, so the next start builds it again: ${messageOf(error)}`,
        at: { file: displayPath(source.file) },
        fix: `Make ${cacheDir} a folder that can be written to.`,
      });
    }
    return outcome.build;
  }

  try {
    for (const source of sources) {
      const shipped = prebuilt.read(source);
      const build = shipped ?? cache.read(source) ?? (await buildAndCache(source));
      if (!build) {
        broken.push(source);
        widgets.push(...lastGood.filter(({ file }) => file === source.file).slice(0, 1));
        continue;
      }
      if (options.prebuild && !shipped && (options.prebuild === "all" || !isBuiltIn(source)))
        prebuilt.write(source, build);
      const { metadata, hash, bytes, inputs } = build;
      widgets.push({
        ...source,
        get html(): string {
          return build.html;
        },
        metadata,
        hash,
        inputs: Object.keys(inputs).sort(),
      });
      if (!source.standalone && bytes > limits.maxWidgetBytes) problems.push(tooLarge(source, limits));
    }
  } finally {
    if (!options.builder) builder.close();
  }
  return { widgets, broken, problems };
}

function tooLarge({ file }: WidgetSource, limits: Limits): Problem {
  const problem = toProblem(overLimit("the page", "maxWidgetBytes", limits), { file: displayPath(file) });
  const fix = "Hosts load it slowly or not at all. Move large files to public/, or raise --max-widget-bytes.";
  return { ...problem, severity: "warning", fix };
}
