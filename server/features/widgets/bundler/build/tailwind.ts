import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, extname } from "node:path";
import type { Plugin } from "vite";
import { decodeText, isInside } from "../../../../base/index.js";
import { KIT_DIR } from "./imports.js";
import type { Entry } from "./sources.js";

const require = createRequire(import.meta.url);

const USES_TAILWIND =
  /@import\s+(url\()?["'](tailwindcss|@openai\/apps-sdk-ui\/css)|@(apply|reference|theme|utility|variant|custom-variant)\b/;
/** The host chooses the theme, not the system. A widget's own definition comes later, and wins. */
const DARK_VARIANT = "@custom-variant dark (&:where([data-theme=dark], [data-theme=dark] *));";
const MAY_NAME_CLASSES = /\.([cm]?[jt]s|[jt]sx|html|json)$/i;
const NAMES_NONE = /[\\/]node_modules[\\/](react|react-dom|scheduler|zod)[\\/]/;

/** The modules of each widget's last build, which its next build most likely has too. */
const lastModules = new Map<string, readonly string[]>();

/**
 * Tailwind for one widget. Class names come from the modules in the page, not from whatever lies in its folder,
 * so that the page depends on its inputs alone. Those modules are known only after a build.
 */
export class Tailwind {
  readonly #entry: Entry;
  #scanned: readonly string[];
  #isUsed = false;

  constructor(entry: Entry) {
    this.#entry = entry;
    this.#scanned = lastModules.get(entry.file) ?? [];
  }

  /** Whether the build that just ended took its class names from the wrong modules, and must be repeated. */
  missedModules(): boolean {
    const modules = lastModules.get(this.#entry.file) ?? [];
    const missed = this.#isUsed && modules.join("\0") !== this.#scanned.join("\0");
    this.#scanned = modules;
    return missed;
  }

  plugin(): Plugin {
    const { file } = this.#entry;
    return {
      name: "gptserve:tailwind",
      enforce: "pre",
      transform: {
        filter: { id: /\.css(\?inline)?$/i, code: USES_TAILWIND },
        handler: (css, id) => this.#compile(css, id),
      },
      buildEnd() {
        const ids = [...this.getModuleIds()].filter((id) => MAY_NAME_CLASSES.test(id) && !/[\0?]/.test(id));
        lastModules.set(file, ids.filter((id) => !NAMES_NONE.test(id) && !isInside(KIT_DIR, id)).sort());
      },
    };
  }

  async #compile(css: string, id: string): Promise<string> {
    this.#isUsed = true;
    const [{ compile }, { Scanner }] = await Promise.all([import("@tailwindcss/node"), import("@tailwindcss/oxide")]);
    const compiler = await compile(DARK_VARIANT + css, {
      base: dirname(id),
      shouldRewriteUrls: true,
      onDependency: (path) => this.#entry.inputs.add(path),
      customCssResolver: async (name) => {
        if (!/^tailwindcss(\/|$)/.test(name)) return undefined;
        return require.resolve(name === "tailwindcss" ? "tailwindcss/index.css" : name.replace(/(\.css)?$/, ".css"));
      },
    });
    const files = this.#scanned.map((path) => ({ content: textOrNothing(path), extension: extname(path).slice(1) }));
    return compiler.build(new Scanner({}).scanFiles(files));
  }
}

// A module of the last build may be gone by now.
function textOrNothing(path: string): string {
  try {
    return decodeText(readFileSync(path), path).text;
  } catch {
    return "";
  }
}
