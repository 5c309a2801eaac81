import { realpath, stat } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { isInside } from "../../base/index.js";
import type { OpenRoute, Route } from "../../core/index.js";

/** Serves the apps' `public` folders to anyone. `folderOf` gives the one that a key in a URL stands for. */
export function publicFiles(folderOf: (key: string) => string | undefined): Route {
  const handle: OpenRoute["handle"] = async ({ params }, response) => {
    const dir = folderOf(String(params.key));
    const found = dir && (await locate(dir, [params.path].flat().join("/")).catch(() => undefined));
    if (!found) return { status: 404, reason: "There is no such public file." };
    response.sendFile(found.path, { root: found.root }, (error?: Error & { status?: number }) => {
      if (error && !response.headersSent) response.status(error.status ?? 500).end();
    });
  };
  return { method: "all", path: "/public/:key/*path", access: "widget", mounted: /^\/public\/[\da-f]{12}\//, handle };
}

/** A plain file that, with links followed, is still inside `dir` and is not hidden. */
async function locate(dir: string, asked: string): Promise<{ root: string; path: string } | undefined> {
  if (/(^|[\\/])\./.test(asked)) return undefined;
  const root = await realpath(dir);
  const file = await realpath(join(root, asked));
  const path = relative(root, file);
  const isHidden = path.split(sep).some((part) => part.startsWith("."));
  return isInside(root, file) && !isHidden && (await stat(file)).isFile() ? { root, path } : undefined;
}
