import { existsSync, realpathSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { isInside, PACKAGE_ROOT, VERSION } from "../../../base/index.js";
import { BUILT_IN_DIR } from "./built-ins.js";
import { type About, BuildStore } from "./cache.js";
import { isPackageFile, PREBUILT_FOLDER } from "./fingerprint.js";
import type { WidgetSource } from "./types.js";

interface Stored extends About {
  readonly format: number;
  readonly version: string;
}

const FORMAT = 1;
/** Starts the name of an input that is gptserve's own. Other names start from the widgets folder. */
const OURS = "gptserve:";

/** Builds that ship with an app, or with gptserve. They name no absolute path, so they can be moved. */
export class Prebuilt extends BuildStore {
  /** By folder and name. Pages share most of their inputs, and joining paths is a large part of reading one. */
  readonly #paths = new Map<string, string>();

  pathOf({ dir, name }: WidgetSource): string {
    return join(
      dir === BUILT_IN_DIR ? join(PACKAGE_ROOT, "assets", "build") : join(dir, PREBUILT_FOLDER),
      `${name}.json`,
    );
  }

  protected override pack(build: About, { dir }: WidgetSource): Stored {
    const realDir = realpathSync(dir);
    const inputs = Object.entries(build.inputs).flatMap(([path, hash]) => {
      // Our dependencies lie elsewhere in each installation, and our version stands for them.
      if (isInside(join(PACKAGE_ROOT, "node_modules"), path)) return [];
      const name = isInside(join(PACKAGE_ROOT, "dist"), path)
        ? OURS + relative(PACKAGE_ROOT, path)
        : relative(isInside(dir, path) ? dir : realDir, path);
      return [[name.replaceAll(sep, "/"), hash]];
    });
    return { format: FORMAT, version: VERSION, ...build, inputs: Object.fromEntries(inputs) };
  }

  protected override unpack({ format, version, ...build }: Stored, { dir }: WidgetSource): About | undefined {
    if (format !== FORMAT || version !== VERSION) return undefined;
    const realDir = realpathSync(dir);
    const inputs = Object.entries(build.inputs).flatMap(([name, hash]) => {
      const path = this.#pathOfInput(realDir, name);
      // Production need not install the packages that are already inside the page.
      return isPackageFile(name) && !existsSync(path) ? [] : [[path, hash]];
    });
    return { ...build, inputs: Object.fromEntries(inputs) };
  }

  #pathOfInput(dir: string, name: string): string {
    const key = `${dir}\0${name}`;
    const known = this.#paths.get(key);
    if (known) return known;
    const path = name.startsWith(OURS) ? join(PACKAGE_ROOT, name.slice(OURS.length)) : join(dir, name);
    this.#paths.set(key, path);
    return path;
  }
}
