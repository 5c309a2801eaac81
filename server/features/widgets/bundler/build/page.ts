import { displayPath, GptserveError } from "../../../../base/index.js";
import type { WidgetSource } from "../types.js";
import { bundle, type Output } from "./bundle.js";
import { KIT_DIR } from "./imports.js";
import { type Entry, isHtml } from "./sources.js";
import { checkUrls } from "./styles.js";
import { Tailwind } from "./tailwind.js";

// The first layer, so that any rule of the widget wins.
const BASE_STYLE = "@layer gptserve{body{margin:0;font-family:system-ui,sans-serif}#root{display:flow-root}}";

// zod tries `new Function`, which a host reports as a CSP violation even though zod recovers.
const ZOD_WITHOUT_EVAL = "globalThis.__zod_globalConfig={jitless:true};";

/** Builds a widget into one page that loads nothing else. */
export async function buildPage({ name, standalone }: WidgetSource, entry: Entry): Promise<string> {
  const mount = standalone
    ? `import { createElement } from "react";
      import { createRoot } from "react-dom/client";
      createRoot(document.getElementById("root")).render(createElement(Widget));`
    : `import { mount } from ${JSON.stringify(`${KIT_DIR}/mount.js`)};
      mount(Widget, ${JSON.stringify(name)});`;
  const start = `import Widget from ${JSON.stringify(entry.file)};\n${mount}`;
  const { script, style } = await bundlePage(start, entry);
  return [
    '<!doctype html><html lang="en"><head><meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width,initial-scale=1">',
    `<title>${name.replace(/[<&]/g, (sign) => `&#${sign.charCodeAt(0)};`)}</title>`,
    `${styleElement(BASE_STYLE)}${styleElement(style)}</head>`,
    `<body><div id="root"></div><script type="module">${inlineScript(script)}</script></body></html>`,
  ].join("");
}

/** The script and styles of a page, and for an HTML widget its markup. */
export async function bundlePage(
  start: string | undefined,
  entry: Entry,
): Promise<Record<"script" | "style" | "html", string>> {
  const tailwind = new Tailwind(entry);
  const run = (): Promise<Output> => bundle(start, entry, { plugins: [tailwind.plugin()] });
  let output = await run();
  if (tailwind.missedModules()) output = await run();
  const page = { script: "", style: "", html: "" };
  for (const file of output) {
    if (file.type === "chunk" && file.isEntry) {
      page.script =
        (file.moduleIds.some((id) => id.includes("/node_modules/zod/")) ? ZOD_WITHOUT_EVAL : "") + file.code;
    } else if (file.type === "asset" && /\.(css|html)$/i.test(file.fileName)) {
      page[isHtml(file.fileName) ? "html" : "style"] += Buffer.from(file.source).toString();
    } else {
      const original = (file.type === "asset" && file.names[0]) || file.fileName;
      throw new GptserveError("invalid", `${original} cannot be put inside the page`, {
        at: { file: displayPath(entry.file) },
        fix: "Import it without `?no-inline` or a `#fragment`, and a worker with `?worker&inline`.",
      });
    }
  }
  checkUrls(page.style, entry.inputs);
  return page;
}

export function styleElement(css: string): string {
  return `<style>${css.replace(/<\/(style)/gi, "<\\/$1")}</style>`;
}

// `</script` would end the element, and `<script` after `<!--` would keep it open.
// A \u escape means the same letter in a string, a pattern and a name.
export function inlineScript(code: string): string {
  return code.replace(/(?<=<\/?s)c(?=ript)/gi, (letter) => `\\u00${letter.charCodeAt(0).toString(16)}`);
}
