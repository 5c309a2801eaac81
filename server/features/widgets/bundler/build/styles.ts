import { readFileSync } from "node:fs";
import type { CSSOptions } from "vite";
import { displayPath, GptserveError } from "../../../../base/index.js";
import { isPackageFile } from "../fingerprint.js";
import { lineOf } from "./explain.js";
import type { Inputs } from "./inputs.js";

type PostcssPlugin = NonNullable<Exclude<CSSOptions["postcss"], string | undefined>["plugins"]>[number];

/** A `url()` that still names a local file after Vite has inlined those it found. Other strings are skipped. */
const LOCAL_URL = /"[^"]*"|'[^']*'|\burl\(\s*["']?(?![a-z]+:|\/\/|#|%23)([^"')\s]+)/gi;

/** Records the style sheets that `@import` and `composes` bring in. */
export function stylePlugin(inputs: Inputs): PostcssPlugin {
  return {
    postcssPlugin: "gptserve:styles",
    OnceExit(root, { result }) {
      if (root.source?.input.file) inputs.add(root.source.input.file);
      for (const { type, file } of result.messages) if (type === "dependency") checkImported(file, inputs);
    },
  };
}

// Vite reads an imported sheet by itself, and always as UTF-8.
function checkImported(file: string, inputs: Inputs): void {
  const asRead = readFileSync(file, "utf8").replace(/^\uFEFF/, "");
  if (inputs.readText(file) === asRead.replace(/\r\n?/g, "\n")) return;
  throw new GptserveError("invalid", "a style sheet named by @import must be UTF-8", {
    at: { file: displayPath(file), line: 1 },
    fix: "Save it as UTF-8, or import it from the widget's code.",
  });
}

/** Refuses built CSS that names a picture or font that was not found, which Vite lets pass. */
export function checkUrls(css: string, inputs: Inputs): void {
  const sheets = Object.keys(inputs.fingerprints).filter((file) => /\.css$/i.test(file) && !isPackageFile(file));
  for (const [, path] of css.matchAll(LOCAL_URL)) {
    if (!path) continue;
    for (const file of sheets) {
      const line = lineOf(file, path, path.replace(/^\.\//, ""));
      if (!line) continue;
      const at = { file: displayPath(file), line };
      throw new GptserveError("not_found", `cannot find "${path}"`, { at, fix: "Check the path." });
    }
  }
}
