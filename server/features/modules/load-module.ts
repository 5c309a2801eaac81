import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { displayPath, GptserveError, messageOf } from "../../base/index.js";
import type { CodeSource } from "./code.js";
import { REGISTRY, type Registry } from "./registry.js";

/** Runs a module, and takes what its default export has defined. */
export async function loadModule(path: string, cacheDir: string): Promise<CodeSource> {
  const file = resolve(path);
  const at = { file: displayPath(file) };
  if (!existsSync(file)) throw new GptserveError("not_found", "no such file", { at, fix: "Check the path." });
  const { createJiti } = await import("jiti");
  const own = createRequire(import.meta.url);
  const alias = { gptserve: own.resolve("gptserve"), zod: dirname(own.resolve("zod/package.json")) };
  const jiti = createJiti(file, { alias, fsCache: join(cacheDir, "modules") });
  const server = await jiti
    .import<{ [REGISTRY]?: Registry } | undefined>(file, { default: true })
    .catch((error: unknown) => {
      const line = Number(/^:(\d+)/.exec(String((error as Error)?.stack).split(file)[1] ?? "")?.[1]) || undefined;
      throw new GptserveError("invalid", messageOf(error), { at: { ...at, line }, cause: error });
    });
  const registry = server?.[REGISTRY];
  if (registry) return { registry, file };
  throw new GptserveError("invalid", "its default export is not a server", {
    at,
    fix: "Export what createServer() returns: export default server.",
  });
}
