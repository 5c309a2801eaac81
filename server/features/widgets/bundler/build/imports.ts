import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { normalizePath, type Plugin } from "vite";
import { displayPath, GptserveError, PACKAGE_ROOT } from "../../../../base/index.js";
import { isPackageFile } from "../fingerprint.js";
import { lineOf } from "./explain.js";

export const KIT_DIR: string = normalizePath(join(PACKAGE_ROOT, "dist/widgets/kit"));
const UI = normalizePath(join(PACKAGE_ROOT, "dist/widgets/ui/public.js"));

const KIT_SOURCES = normalizePath(join(PACKAGE_ROOT, "widgets/kit/"));

const REACT = /^react(-dom)?(\/|$)/;

/** Resolves the kit, its parts, React and zod from our own package, and all else from the widget's folder. */
export function importPlugin(): Plugin {
  return {
    name: "gptserve:imports",
    enforce: "pre",
    async resolveId(id, importer, options) {
      if (id === "gptserve/widget") return `${KIT_DIR}/index.js`;
      if (id === "gptserve/widget/ui") return UI;
      if (!importer || id.startsWith("\0") || (importer.startsWith("\0") && !REACT.test(id))) return undefined;
      const fromUs = (): ReturnType<typeof this.resolve> => this.resolve(id, `${KIT_DIR}/index.js`, options);
      let resolved: Awaited<ReturnType<typeof fromUs>>;
      // Hooks break with two copies of React, but a package may keep the zod that it was written for.
      if (REACT.test(id)) resolved = await fromUs();
      else if (!/^zod(\/|$)/.test(id)) resolved = await this.resolve(id, importer, options);
      else {
        resolved = (isPackageFile(importer) && (await this.resolve(id, importer, options))) || (await fromUs());
        if (resolved && this.environment.config.consumer === "server") {
          return { id: pathToFileURL(resolved.id).href, external: true };
        }
      }
      // A built-in page that imports a file of the kit must get the same copy as "gptserve/widget", and so its context.
      if (resolved?.id.startsWith(KIT_SOURCES) && !importer.startsWith(KIT_SOURCES))
        return `${KIT_DIR}/${resolved.id.slice(KIT_SOURCES.length).replace(/\.tsx?$/, ".js")}`;
      const needsNode = resolved?.id.startsWith("__vite-browser-external");
      if ((resolved && !needsNode) || isPackageFile(importer)) return resolved;
      const at = { file: displayPath(importer), line: lineOf(importer, `"${id}"`, `'${id}'`) };
      if (needsNode) {
        const fix = "Move that work into a tool, and call the tool.";
        throw new GptserveError("invalid", `"${id}" is part of Node, and a widget runs in a browser`, { at, fix });
      }
      throw new GptserveError("not_found", `cannot find "${id}"`, {
        at,
        fix: /^[./]/.test(id) ? "Check the path." : "Install the package in your app's folder with npm.",
      });
    },
  };
}
