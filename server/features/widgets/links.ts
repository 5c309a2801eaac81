import { dirname } from "node:path";
import { AN_ORIGIN, hashOf, isInside, isObject, type Problem, readOrigin } from "../../base/index.js";
import { displayName, type Tool } from "../../loader/index.js";
import { builtInWidgets, isBuiltIn } from "./bundler/built-ins.js";
import type { Widget, WidgetCsp } from "./bundler/types.js";
import type { ServedWidget } from "./resources.js";

export interface WidgetLinkOptions {
  readonly widgets: readonly Widget[];
  /** The apps' `public` folders. */
  readonly publicDirs?: readonly string[];
  readonly defaultWidget?: string;
  readonly brandColor?: string;
  /** Origins that every widget may load pictures and media from. */
  readonly widgetDomains?: readonly string[];
}

const CSP_KEYS = ["connectDomains", "resourceDomains", "frameDomains", "redirectDomains"] as const;
/** Our own tools, except those that return an API's data. */
const HOUSEKEEPING = /^gptserve_(?!(read|write)_operation$)/;

/** Gives each tool its widget, with the CSP and the public folder that the two have together. */
export class WidgetLinks {
  readonly #options: WidgetLinkOptions;
  readonly #tools: readonly Tool[];
  readonly #problems: Problem[];
  readonly #served = new Map<string, ServedWidget>();

  constructor(tools: readonly Tool[], options: WidgetLinkOptions, problems: Problem[]) {
    this.#options = options;
    this.#tools = tools;
    this.#problems = problems;
    const { defaultWidget } = options;
    if (defaultWidget && this.#named(defaultWidget).length === 0) {
      this.#reportMissing(defaultWidget, "--default-widget has no effect");
    }
  }

  /** `showsData` is false for a tool whose result is talk or a hand-off, which gets no default widget. */
  widgetFor(tool: Tool, showsData: boolean): ServedWidget | undefined {
    const takesDefault = showsData && tool.options.expose !== "app" && !HOUSEKEEPING.test(tool.name);
    const name = tool.options.widget || (takesDefault ? this.#options.defaultWidget : undefined);
    if (!name) return undefined;
    const widget = this.#choose(name, tool);
    if (widget) return this.#serve(widget, tool.dir, this.#cspOf(tool));
    if (tool.options.widget) this.#reportMissing(name, `"${displayName(tool)}" is served without it`, tool);
    return undefined;
  }

  /** The widgets that tools were given, and the rest of the apps' own. */
  served(): ServedWidget[] {
    const linked = new Set([...this.#served.values()].map(({ file }) => file));
    const rest = this.#options.widgets.filter((widget) => !isBuiltIn(widget) && !linked.has(widget.file));
    for (const widget of rest) this.#serve(widget, widget.dir, {});
    return [...this.#served.values()];
  }

  #named(name: string): Widget[] {
    return this.#options.widgets.filter((widget) => widget.name.toLowerCase() === name.toLowerCase());
  }

  /** The tool's own app comes first, then a folder that is no app's, a built-in, and last another app. */
  #choose(name: string, tool: Tool): Widget | undefined {
    const named = this.#named(name);
    if (named.length < 2) return named[0];
    const own = named.filter((widget) => !isBuiltIn(widget));
    const dir = nearest(
      own.map((widget) => widget.dir),
      tool.dir,
    );
    return (
      own.find((widget) => widget.dir === dir) ??
      own.find((widget) => !this.#tools.some((other) => isInside(dirname(widget.dir), other.dir))) ??
      named.find(isBuiltIn) ??
      own[0]
    );
  }

  #serve(widget: Widget, toolDir: string, added: WidgetCsp): ServedWidget {
    const { publicDirs = [], widgetDomains = [], brandColor } = this.#options;
    const beside = isBuiltIn(widget) ? undefined : publicDirs.find((dir) => dirname(dir) === dirname(widget.dir));
    const publicDir = beside ?? nearest(publicDirs, toolDir);
    const policies: WidgetCsp[] = [widget.metadata.csp ?? {}, added, { resourceDomains: widgetDomains }];
    const csp: WidgetCsp = Object.fromEntries(
      CSP_KEYS.flatMap((key) => {
        const origins = [...new Set(policies.flatMap((policy) => policy[key] ?? []))];
        return origins.length > 0 ? [[key, origins]] : [];
      }),
    );
    // Hosts keep a page and its CSP by URI, so whatever changes either must change the hash.
    const hash = hashOf(JSON.stringify([widget.hash, csp, publicDir, brandColor]), 12);
    const key = `${widget.file}\0${hash}`;
    const served = this.#served.get(key) ?? {
      name: widget.name,
      dir: widget.dir,
      file: widget.file,
      inputs: widget.inputs,
      get html(): string {
        return widget.html;
      },
      metadata: { ...widget.metadata, csp },
      hash,
      publicDir,
      brandColor,
    };
    this.#served.set(key, served);
    return served;
  }

  #cspOf(tool: Tool): WidgetCsp {
    const { csp = {} } = tool.options.widgetOptions ?? {};
    const lists = Object.entries(isObject(csp) ? csp : { csp }).map(
      ([key, list]) => [key, [list].flat().map(readOrigin)] as const,
    );
    if (lists.every(([key, list]) => CSP_KEYS.some((known) => known === key) && !list.includes(undefined))) {
      return Object.fromEntries(lists);
    }
    this.#problems.push({
      severity: "error",
      message: `the csp in the widgetOptions of "${displayName(tool)}" is wrong, so it is left out`,
      at: tool.at(),
      fix: `Its keys are ${CSP_KEYS.join(", ")}. Each entry of their lists is ${AN_ORIGIN}.`,
    });
    return {};
  }

  #reportMissing(name: string, consequence: string, tool?: Tool): void {
    const known = new Set([...this.#options.widgets, ...builtInWidgets()].map((widget) => widget.name));
    this.#problems.push({
      severity: "error",
      message: `the widget "${name}" is missing or did not build, so ${consequence}`,
      at: tool?.at(),
      fix: `These exist: ${[...known].join(", ")}. Or add widgets/${name}.tsx.`,
    });
  }
}

/** Of folders such as `APP/widgets`, the one whose app most closely holds `path`. */
function nearest(dirs: readonly string[], path: string): string | undefined {
  return dirs.filter((dir) => isInside(dirname(dir), path)).sort((a, b) => b.length - a.length)[0];
}
