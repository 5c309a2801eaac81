import { existsSync } from "node:fs";
import { mkdir, readFile, symlink, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { GptserveError, isObject, type JsonObject, tryParseJson } from "../../base/index.js";
import { manifestOf } from "./manifest.js";
import type { ProcessTool, Recipe, Run } from "./recipe.js";

// `import` ignores NODE_PATH, so a file in the user's folder needs this to find packages in the cache.
const RESOLVER = `export const resolve = (name, context, next) =>
  next(name, context).catch((error) => {
    if (error.code !== "ERR_MODULE_NOT_FOUND" || /^[./]/.test(name)) throw error;
    return next(name, { ...context, parentURL: import.meta.url });
  });
`;
const REGISTER = 'import { register } from "node:module";\nregister("./resolver.mjs", import.meta.url);\n';

export async function nodeRecipe(tool: ProcessTool, run: Run): Promise<Recipe | undefined> {
  const manifest = await manifestOf(tool, "package.json");
  if (!manifest) return undefined;
  const json = tryParseJson(manifest.text);
  if (!isObject(json))
    throw new GptserveError("invalid", "package.json is not a JSON object", { at: manifest.at, fix: "Correct it." });
  if (manifest.isLocalFile && isInstalled(json, tool.dir)) return borrowing(tool);
  const copies = tool.remoteRoot !== undefined;
  const lock = manifest.isLocalFile && (await readFile(join(tool.dir, "package-lock.json"), "utf8").catch(() => ""));
  return {
    inputs: [manifest.text, lock, process.versions.modules],
    copies,
    async install(dir) {
      await writeFile(join(dir, "package.json"), JSON.stringify(copies ? json : movable(json, tool.dir)));
      if (lock) await writeFile(join(dir, "package-lock.json"), lock);
      const dev = manifest.isLocalFile ? "--omit=dev" : "--include=dev";
      // Without --install-links, npm would write into a folder that is named as a dependency.
      await run(["npm", "install", "--prefix", dir, "--no-audit", "--no-fund", "--install-links", dev], dir);
      // With no "type" above it, an inline script may use either require() or import.
      await mkdir(join(dir, ".gptserve"), { recursive: true });
      for (const [name, text] of Object.entries({
        "package.json": "{}",
        "resolver.mjs": RESOLVER,
        "register.mjs": REGISTER,
      }))
        await writeFile(join(dir, ".gptserve", name), text);
    },
    setup(dir) {
      const hook = `${process.env.NODE_OPTIONS ?? ""} --import=${pathToFileURL(join(dir, ".gptserve/register.mjs"))}`;
      const needsHook = !copies && (manifest.isLocalFile || !tool.command.script.trim());
      return {
        variables: needsHook ? { NODE_OPTIONS: hook.trim() } : undefined,
        paths: { PATH: join(dir, "node_modules/.bin"), NODE_PATH: join(dir, "node_modules") },
        scriptDir: join(dir, ".gptserve"),
      };
    },
  };
}

/** An inline script runs from outside the user's folder, so it gets a link to the packages there. */
function borrowing(tool: ProcessTool): Recipe | undefined {
  const modules = join(tool.dir, "node_modules");
  if (!tool.command.script.trim() || !existsSync(modules)) return undefined;
  return {
    inputs: [modules],
    copies: false,
    async install(dir) {
      await writeFile(join(dir, "package.json"), "{}");
      await symlink(modules, join(dir, "node_modules"));
    },
    setup: (dir) => ({ scriptDir: dir }),
  };
}

function isInstalled({ dependencies }: JsonObject, dir: string): boolean {
  const { paths } = createRequire(join(dir, "package.json")).resolve;
  const names = Object.keys(isObject(dependencies) ? dependencies : {});
  return names.every((name) => paths(`${name}/`)?.some((modules) => existsSync(join(modules, name))));
}

/** A manifest that works away from its folder: its paths are absolute, and what needs its other files is left out. */
function movable({ scripts, workspaces, bin, ...json }: JsonObject, dir: string): JsonObject {
  for (const field of ["dependencies", "devDependencies", "optionalDependencies"]) {
    const wanted = json[field];
    if (!isObject(wanted)) continue;
    const entries = Object.entries(wanted).map(([name, version]) => {
      const path = /^(?:file:|(?=\.\.?\/))(.*)$/.exec(String(version))?.[1];
      return [name, path ? `file:${resolve(dir, path)}` : version];
    });
    json[field] = Object.fromEntries(entries);
  }
  return json;
}
