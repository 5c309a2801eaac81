import { displayPath, hashOf, messageOf, type Problem } from "../base/index.js";
import { Builder } from "./builder.js";
import { BuildCache } from "./cache.js";
import { findWidgets } from "./find.js";
import type { Page, Widget, WidgetSource } from "./types.js";

export interface LoadWidgetsOptions {
  /** Widgets folders. One that does not exist is skipped. */
  readonly dirs: readonly string[];
  readonly cacheDir: string;
}

export interface LoadedWidgets {
  readonly widgets: readonly Widget[];
  readonly problems: readonly Problem[];
}

/** Finds the widgets in `dirs`, and builds those that changed since they were cached. */
export async function loadWidgets({ dirs, cacheDir }: LoadWidgetsOptions): Promise<LoadedWidgets> {
  const { sources, problems } = findWidgets(dirs);
  const cache = new BuildCache(cacheDir);
  const builder = new Builder();

  async function buildAndCache(source: WidgetSource): Promise<Page | undefined> {
    const outcome = await builder.build(source);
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

  const widgets: Widget[] = [];
  try {
    for (const source of sources) {
      const page = cache.read(source) ?? (await buildAndCache(source));
      if (!page) continue;
      const { html, metadata } = page;
      widgets.push({ ...source, html, metadata, hash: hashOf(html + JSON.stringify(metadata), 12) });
    }
  } finally {
    builder.close();
  }
  return { widgets, problems };
}
