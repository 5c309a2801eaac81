import { readFileSync } from "node:fs";
import { decodeText, displayPath, isInside, lineAt } from "../../base/index.js";
import { BUILT_IN_DIR, type Widget, type WidgetCsp } from "../widgets/index.js";
import { type Finding, warning } from "./finding.js";

/** What stands before a URL that is loaded. A link, a namespace or plain text needs no entry in the CSP. */
const USES: readonly (readonly [keyof WidgetCsp, RegExp])[] = [
  ["connectDomains", /\b(fetch|WebSocket|EventSource|sendBeacon|axios(\.\w+)?)\(\s*["'`]$/],
  ["frameDomains", /<iframe\b[^<]*\bsrc=\{?["'`]$/],
  ["resourceDomains", /(\b(src|srcSet|poster)\s*=\s*\{?|\burl\(|@import\s|<link\b[^<]*\bhref=\{?)\s*["'`]?$/],
];
const ORIGIN = /\b(?:https?|wss?):\/\/[\w.-]+(?::\d+)?(?=[/"'`)?#\s])/g;
const COMMENT = /^[ \t]*\/\/.*|(?<=^|[\s{])\/\*[\s\S]*?\*\//gm;

/** Reads the widget's own sources, as the built page is full of the URLs in libraries' messages. */
export function* checkWidgetHosts(widget: Widget): Generator<Finding> {
  const isOwn = (file: string): boolean => !isInside(BUILT_IN_DIR, file) && !file.includes("/node_modules/");
  for (const file of widget.inputs.filter((path) => isOwn(path) && /\.([cm]?[jt]sx?|css|html)$/i.test(path))) {
    const code = decodeText(readFileSync(file), file).text.replace(COMMENT, (text) => text.replace(/[^\n]/g, ""));
    for (const { 0: origin, index } of code.matchAll(ORIGIN)) {
      const before = code.slice(Math.max(0, index - 300), index);
      const key = USES.find(([, pattern]) => pattern.test(before))?.[0];
      if (!key || widget.metadata.csp?.[key]?.some((allowed) => covers(allowed, origin))) continue;
      const message = `the widget "${widget.name}" uses ${origin}, which hosts will block`;
      const at = { file: displayPath(file), line: lineAt(code, index) };
      yield warning("csp-host-missing", message, `Add "${origin}" to widgetMetadata.csp.${key}.`, at);
    }
  }
}

function covers(allowed: string, origin: string): boolean {
  const [start = "", end] = allowed.toLowerCase().split("*");
  const used = origin.toLowerCase();
  return end === undefined ? start === used : used.startsWith(start) && used.endsWith(end);
}
