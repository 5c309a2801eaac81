import { hashOf, type JsonObject, portableName } from "../../base/index.js";
import type { Contents } from "../../core/index.js";
import { brandStyle } from "./brand.js";
import type { Widget } from "./bundler/types.js";

/** Each page is served twice: for ChatGPT's own protocol, and for MCP Apps. */
const MIME_TYPES = { skybridge: "text/html+skybridge", "mcp-app": "text/html;profile=mcp-app" } as const;
type Variant = keyof typeof MIME_TYPES;

const WIDGET_URI = /^ui:\/\/widget\/([\w-]+)\.([\da-f]+)-([\da-f]+)\.(skybridge|mcp-app)\.html$/;

export interface ServedWidget extends Widget {
  /** The folder that its `publicUrl()` names files of. */
  readonly publicDir?: string;
  readonly brandColor?: string;
}

/** `baseUrl` is where hosts reach this server, which is known only once it listens. */
export interface WidgetResources {
  /** Entries for `resources/list`. */
  list(baseUrl: string): readonly JsonObject[];
  /** One entry of `contents` for `resources/read`. A URI with an older hash gets today's page. */
  read(uri: string, baseUrl: string): (Contents & JsonObject) | undefined;
  /** The folder that is served under `/public/KEY/`. */
  publicFolder(key: string): string | undefined;
}

/** The `_meta` keys that link a tool to its widget. */
export function widgetToolMeta(widget: ServedWidget): JsonObject {
  return defined({
    ui: { resourceUri: uriOf(widget, "mcp-app") },
    "openai/outputTemplate": uriOf(widget, "skybridge"),
    "openai/toolInvocation/invoking": widget.metadata.invoking,
    "openai/toolInvocation/invoked": widget.metadata.invoked,
  });
}

export function widgetResources(widgets: readonly ServedWidget[]): WidgetResources {
  const folders = new Map(widgets.map((widget) => [publicKeyOf(widget), widget.publicDir]));
  return {
    list: (baseUrl) =>
      widgets.flatMap((widget) =>
        Object.entries(MIME_TYPES).map(([variant, mimeType]) =>
          defined({
            uri: uriOf(widget, variant as Variant),
            name: widget.name,
            description: widget.metadata.description,
            mimeType,
            _meta: resourceMeta(widget, baseUrl),
          }),
        ),
      ),
    read(uri, baseUrl) {
      const [, name, place, hash, variant] = WIDGET_URI.exec(uri) ?? [];
      const named = widgets.filter((widget) => portableName(widget.name) === name);
      const placed = named.filter((widget) => placeOf(widget) === place);
      // An app that was moved to another folder still answers, as long as the name is unambiguous.
      const moved = new Set(named.map(placeOf)).size === 1 ? named[0] : undefined;
      const found = placed.find((widget) => widget.hash === hash) ?? placed[0] ?? moved;
      if (!found) return undefined;
      const mimeType = MIME_TYPES[variant as Variant];
      return { uri, mimeType, text: pageOf(found, baseUrl), _meta: resourceMeta(found, baseUrl) };
    },
    publicFolder: (key) => folders.get(key),
  };
}

function publicKeyOf({ publicDir }: ServedWidget): string {
  return publicDir ? hashOf(publicDir, 12) : "none";
}

/** The page, told where its public files are, which origins it may load from, and the app's colour. */
function pageOf(widget: ServedWidget, baseUrl: string): string {
  const tags = Object.entries({
    "gptserve-public": `${baseUrl}/public/${publicKeyOf(widget)}/`,
    "gptserve-allowed": withOwn(widget.metadata.csp?.resourceDomains, baseUrl).join(" "),
  }).map(
    ([name, value]) =>
      `<meta name="${name}" content="${value.replace(/["&<]/g, (sign) => `&#${sign.charCodeAt(0)};`)}">`,
  );
  if (widget.brandColor) tags.push(brandStyle(widget.brandColor));
  return widget.html.replace(/<head(\s[^>]*)?>/i, (head) => head + tags.join(""));
}

function withOwn(origins: readonly string[] | undefined, baseUrl: string): string[] {
  return [...new Set([...(origins ?? []), new URL(baseUrl).origin])];
}

/** Tells apart the widgets of one name in two apps, whatever their content is by now. */
function placeOf(widget: ServedWidget): string {
  return hashOf(`${widget.dir}/${widget.name}${widget.publicDir ?? ""}`, 6);
}

function uriOf(widget: ServedWidget, variant: Variant): string {
  return `ui://widget/${portableName(widget.name)}.${placeOf(widget)}-${widget.hash}.${variant}.html`;
}

function resourceMeta({ metadata }: Widget, baseUrl: string): JsonObject {
  const { csp = {}, description, prefersBorder, domain } = metadata;
  const connectDomains = withOwn(csp.connectDomains, baseUrl);
  const resourceDomains = withOwn(csp.resourceDomains, baseUrl);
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
