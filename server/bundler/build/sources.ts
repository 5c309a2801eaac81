import { readFileSync } from "node:fs";
import { isAbsolute } from "node:path";
import { type CSSOptions, normalizePath, type Plugin } from "vite";
import { displayPath, GptserveError } from "../../base/index.js";
import type { Inputs } from "./inputs.js";

/** A widget's main file, and the half of its code to build. */
export interface Entry {
  readonly file: string;
  readonly code: string;
  readonly inputs: Inputs;
}

type PostcssPlugin = NonNullable<Exclude<CSSOptions["postcss"], string | undefined>["plugins"]>[number];

const TEXT_SOURCE = /\.([cm]?[jt]s|[jt]sx|css|json)$/i;

/** Reads sources in whatever encoding they were saved, and records every module as an input. */
export function sourcePlugin({ file, code, inputs }: Entry): Plugin {
  return {
    name: "gptserve:sources",
    enforce: "pre",
    load(id) {
      if (id === normalizePath(file)) return { code, moduleType: "tsx" };
      const [path = id, query] = id.split(/\?(?=[^/]*$)/);
      if (!isAbsolute(path)) return undefined;
      if (query === "raw") return { code: `export default ${JSON.stringify(inputs.readText(path))}`, moduleType: "js" };
      if (TEXT_SOURCE.test(path) && (query === undefined || query === "inline")) return inputs.readText(path);
      inputs.add(path);
      return undefined;
    },
  };
}

/** Records the style sheets that `@import` and `composes` bring in, which Vite reads by itself, as UTF-8. */
export function styleInputs(inputs: Inputs): PostcssPlugin {
  return {
    postcssPlugin: "gptserve:inputs",
    OnceExit(root, { result }) {
      if (root.source?.input.file) inputs.add(root.source.input.file);
      for (const { type, file } of result.messages) {
        if (type !== "dependency") continue;
        const asRead = readFileSync(file, "utf8").replace(/^\uFEFF/, "");
        if (inputs.readText(file) === asRead.replace(/\r\n?/g, "\n")) continue;
        throw new GptserveError("invalid", "a style sheet named by @import must be UTF-8", {
          at: { file: displayPath(file), line: 1 },
          fix: "Save it as UTF-8, or import it from the widget's code.",
        });
      }
    },
  };
}
