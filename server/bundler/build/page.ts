import { displayPath, GptserveError } from "../../base/index.js";
import type { WidgetSource } from "../types.js";
import { bundle } from "./bundle.js";
import { KIT_DIR } from "./imports.js";
import type { Entry } from "./sources.js";
import { checkUrls } from "./styles.js";

// The first layer, so that any rule of the widget wins.
const BASE_STYLE = "@layer gptserve{body{margin:0;font-family:system-ui,sans-serif}#root{display:flow-root}}";

/** Builds a widget into one page that loads nothing else. */
export async function buildPage({ name, standalone }: WidgetSource, entry: Entry): Promise<string> {
  const mount = standalone
    ? `import { createElement } from "react";
      import { createRoot } from "react-dom/client";
      createRoot(document.getElementById("root")).render(createElement(Widget));`
    : `import { mount } from ${JSON.stringify(`${KIT_DIR}/mount.js`)};
      mount(Widget, ${JSON.stringify(name)});`;
  const start = `import Widget from ${JSON.stringify(entry.file)};\n${mount}`;
  const [script, ...others] = await bundle(start, entry);
  let style = "";
  for (const file of others) {
    if (file.type !== "asset" || !file.fileName.endsWith(".css")) {
      const original = (file.type === "asset" && file.names[0]) || file.fileName;
      throw new GptserveError("invalid", `${original} cannot be put inside the page`, {
        at: { file: displayPath(entry.file) },
        fix: "Import it without `?no-inline` or a `#fragment`, and a worker with `?worker&inline`.",
      });
    }
    style += Buffer.from(file.source).toString();
  }
  checkUrls(style, entry.inputs);
  return [
    '<!doctype html><html lang="en"><head><meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width,initial-scale=1">',
    `<title>${name.replace(/[<&]/g, (sign) => `&#${sign.charCodeAt(0)};`)}</title>`,
    `<style>${BASE_STYLE}</style><style>${style.replace(/<\/(style)/gi, "<\\/$1")}</style></head>`,
    `<body><div id="root"></div><script type="module">${inlineScript(script.code)}</script></body></html>`,
  ].join("");
}

// `</script` would end the element, and `<script` after `<!--` would keep it open.
// A \u escape means the same letter in a string, a pattern and a name.
function inlineScript(code: string): string {
  return code.replace(/(?<=<\/?s)c(?=ript)/gi, (letter) => `\\u00${letter.charCodeAt(0).toString(16)}`);
}
