import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { displayPath, GptserveError } from "../../../../base/index.js";
import { lineOf } from "./explain.js";
import { bundlePage, inlineScript, styleElement } from "./page.js";
import type { Entry } from "./sources.js";

const COMMENT_OR_SCRIPT = /<!--.*?-->|<script\b((?:"[^"]*"|'[^']*'|[^'">])*)>.*?<\/script\s*>/gis;
const SOURCE = /\ssrc\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+))/i;
const LOCAL_FILE =
  /<(?:link|img|source|video|audio)\b[^>]*?\s(?:src|href)\s*=\s*["'](?![a-z]+:|\/\/|#|\/assets\/)([^"']+)/gi;

/** Builds a plain HTML file, with the scripts, styles and pictures that it names, into one page. */
export async function buildHtmlPage(entry: Entry): Promise<string> {
  const { script, style, html } = await bundlePage(undefined, { ...entry, code: withHead(entry.code) });
  const [missing] = html.replace(COMMENT_OR_SCRIPT, "").matchAll(LOCAL_FILE);
  if (missing?.[1]) throw notFound(missing[1], entry);
  return html
    .replace(/<link rel="stylesheet" crossorigin href="\/assets\/[^"]*">/, () => styleElement(style))
    .replace(COMMENT_OR_SCRIPT, (element, attributes = "") => {
      const source = SOURCE.exec(attributes)?.slice(1).find(Boolean);
      if (!source || /^([a-z]+:|\/\/)/i.test(source)) return element;
      if (/type="module"/.test(attributes)) return `<script type="module">${inlineScript(script)}</script>`;
      return classicScript(source, attributes, entry);
    });
}

// Vite bundles only modules. A classic script's top-level names must stay global, so it goes in as it is.
function classicScript(source: string, attributes: string, entry: Entry): string {
  const file = resolve(dirname(entry.file), source.replace(/^\/|[?#].*/g, ""));
  if (!existsSync(file)) throw notFound(source, entry);
  const code = entry.inputs.readText(file);
  if (!/\sdefer\b/i.test(attributes)) return `<script>${inlineScript(code)}</script>`;
  // An inline script cannot be deferred, but a module is, and a script that it adds runs at once.
  const add = `document.head.append(Object.assign(document.createElement("script"),{text:${JSON.stringify(code)}}))`;
  return `<script type="module">${inlineScript(add)}</script>`;
}

/** Hosts and our server add their tags after `<head>`, which HTML lets an author leave out. */
function withHead(html: string): string {
  if (/<head[\s>]/i.test(html)) return html;
  const [start = ""] = /^\s*(<!doctype[^>]*>\s*)?(<html[^>]*>)?/i.exec(html) ?? [];
  const doctype = /<!doctype/i.test(start) ? "" : "<!doctype html>";
  return `${doctype}${start}<head><meta charset="utf-8"></head>${html.slice(start.length)}`;
}

function notFound(path: string, { file }: Entry): GptserveError {
  const at = { file: displayPath(file), line: lineOf(file, path) };
  return new GptserveError("not_found", `cannot find "${path}"`, { at, fix: "Check the path." });
}
