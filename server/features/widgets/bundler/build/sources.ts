import { isAbsolute } from "node:path";
import { normalizePath, type Plugin } from "vite";
import type { Inputs } from "./inputs.js";

/** A widget's main file, and the half of its code to build. */
export interface Entry {
  readonly file: string;
  readonly code: string;
  readonly inputs: Inputs;
}

export const isHtml = (file: string): boolean => /\.html$/i.test(file);

const TEXT_SOURCE = /\.([cm]?[jt]s|[jt]sx|css|json)$/i;

/** Reads sources in whatever encoding they were saved, and records every module as an input. */
export function sourcePlugin({ file, code, inputs }: Entry): Plugin {
  return {
    name: "gptserve:sources",
    enforce: "pre",
    load(id) {
      if (id === normalizePath(file)) return isHtml(file) ? code : { code, moduleType: "tsx" };
      const [path = id, query] = id.split(/\?(?=[^/]*$)/);
      if (!isAbsolute(path)) return undefined;
      if (query === "raw") return { code: `export default ${JSON.stringify(inputs.readText(path))}`, moduleType: "js" };
      if (TEXT_SOURCE.test(path) && (query === undefined || query === "inline")) return inputs.readText(path);
      inputs.add(path);
      return undefined;
    },
  };
}
