import { hashOf, type JsonObject, portableName } from "../base/index.js";
import type { Widget } from "../bundler/index.js";

/** Each page is served twice: for ChatGPT's own protocol, and for MCP Apps. */
const MIME_TYPES = { skybridge: "text/html+skybridge", "mcp-app": "text/html;profile=mcp-app" } as const;
type Variant = keyof typeof MIME_TYPES;

const WIDGET_URI = /^ui:\/\/widget\/([\w-]+)\.([\da-f]+)-[\da-f]+\.(skybridge|mcp-app)\.html$/;

export interface WidgetResources {
  /** Entries for `resources/list`. */
  readonly list: readonly JsonObject[];
  /** One entry of `contents` for `resources/read`. A URI with an older hash gets today's page. */
  read(uri: string): JsonObject | undefined;
}

/** The `_meta` keys that link a tool to its widget. */
export function widgetToolMeta(widget: Widget): JsonObject {
  return defined({
    ui: { resourceUri: uriOf(widget, "mcp-app") },
    "openai/outputTemplate": uriOf(widget, "skybridge"),
    "openai/toolInvocation/invoking": widget.metadata.invoking,
    "openai/toolInvocation/invoked": widget.metadata.invoked,
  });
}

export function widgetResources(widgets: readonly Widget[], options: { publicUrl?: string }): WidgetResources {
  const ownOrigins = options.publicUrl ? [new URL(options.publicUrl).origin] : [];
  const served = widgets.map((widget) => ({
    widget,
    name: portableName(widget.name),
    place: placeOf(widget),
    _meta: resourceMeta(widget, ownOrigins),
  }));
  return {
    list: served.flatMap(({ widget, _meta }) =>
      Object.entries(MIME_TYPES).map(([variant, mimeType]) => {
        const { name, metadata } = widget;
        return defined({
          uri: uriOf(widget, variant as Variant),
          name,
          description: metadata.description,
          mimeType,
          _meta,
        });
      }),
    ),
    read(uri) {
      const [, name, place, variant] = WIDGET_URI.exec(uri) ?? [];
      const named = served.filter((entry) => entry.name === name);
      // An app that was moved to another folder still answers, as long as the name is unambiguous.
      const found = named.length === 1 ? named[0] : named.find((entry) => entry.place === place);
      return found && { uri, mimeType: MIME_TYPES[variant as Variant], text: found.widget.html, _meta: found._meta };
    },
  };
}

/** Tells apart the widgets of one name in two apps, whatever their content is by now. */
function placeOf(widget: Widget): string {
  return hashOf(`${widget.dir}/${widget.name}`, 6);
}

function uriOf(widget: Widget, variant: Variant): string {
  return `ui://widget/${portableName(widget.name)}.${placeOf(widget)}-${widget.hash}.${variant}.html`;
}

function resourceMeta({ metadata }: Widget, ownOrigins: readonly string[]): JsonObject {
  const { csp = {}, description, prefersBorder, domain } = metadata;
  const withOwn = (origins: readonly string[] = []): string[] => [...new Set([...origins, ...ownOrigins])];
  const [connectDomains, resourceDomains] = [withOwn(csp.connectDomains), withOwn(csp.resourceDomains)];
  return defined({
    ui: defined({
      csp: defined({ connectDomains, resourceDomains, frameDomains: csp.frameDomains }),
      prefersBorder,
      domain,
    }),
    "openai/widgetCSP": defined({
      connect_domains: connectDomains,
      resource_domains: resourceDomains,
      frame_domains: csp.frameDomains,
      redirect_domains: csp.redirectDomains,
    }),
    "openai/widgetDescription": description,
    "openai/widgetPrefersBorder": prefersBorder,
    "openai/widgetDomain": domain,
  });
}

function defined(object: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined));
}
