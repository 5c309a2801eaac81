import { dirname } from "node:path";
import react from "@vitejs/plugin-react";
import { build, type InlineConfig, mergeConfig, type Plugin, type Rolldown } from "vite";
import { isInside } from "../../../../base/index.js";
import { BUILT_IN_DIR } from "../built-ins.js";
import { importPlugin } from "./imports.js";
import { type Entry, sourcePlugin } from "./sources.js";
import { keepExport } from "./split.js";
import { stylePlugin } from "./styles.js";

const START = "\0gptserve:start";

/** Lightning CSS's flag for rewriting `light-dark()`. The rewrite cannot follow a scheme that the kit sets. */
const LIGHT_DARK = 1 << 20;

/** Its flag for flattening nested rules, which every browser that has `light-dark()` reads as they are. */
const NESTING = 1;

/** Built-in widgets use only marked's lexer, but its renderer has effects that keep it from being tree-shaken. */
const lexerOnly: Plugin = {
  name: "gptserve:lexer-only",
  transform: { filter: { id: /\/marked\.esm\.js$/ }, handler: (code, id) => keepExport(code, id, "Lexer") },
};

export type Output = Rolldown.RolldownOutput["output"];

/** Bundles the module `start`, which imports the widget, into one script. Without one, the widget is an HTML file. Nothing is written to disk. */
export async function bundle(start: string | undefined, entry: Entry, overrides: InlineConfig = {}): Promise<Output> {
  const startPlugin: Plugin = {
    name: "gptserve:start",
    enforce: "pre",
    resolveId: (id) => (id === START ? id : undefined),
    load: (id) => (id === START ? start : undefined),
  };
  const isBuiltIn = isInside(BUILT_IN_DIR, entry.file);
  const config: InlineConfig = {
    root: dirname(entry.file),
    mode: "production",
    logLevel: "silent",
    // Settings and variables that lie around the widget must not change the page or leak into it.
    configFile: false,
    envDir: false,
    envPrefix: [],
    publicDir: false,
    plugins: [startPlugin, importPlugin(), sourcePlugin(entry), react(), isBuiltIn && lexerOnly],
    css: {
      postcss: { plugins: [stylePlugin(entry.inputs)] },
      lightningcss: { exclude: LIGHT_DARK | (isBuiltIn ? NESTING : 0) },
    },
    build: {
      write: false,
      modulePreload: false,
      cssCodeSplit: false,
      reportCompressedSize: false,
      assetsInlineLimit(file) {
        entry.inputs.add(file);
        return true;
      },
      rolldownOptions: {
        input: start === undefined ? entry.file : START,
        tsconfig: false,
        output: { codeSplitting: false },
      },
    },
  };
  return ((await build(mergeConfig(config, overrides))) as Rolldown.RolldownOutput).output;
}
