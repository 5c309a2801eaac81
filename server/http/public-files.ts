import { realpath, stat } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import type { Request, RequestHandler } from "express";
import { isInside } from "../base/index.js";
import type { Refuse } from "./refuse.js";

/** The folder that a key in a URL stands for. */
export type PublicFolders = (key: string) => string | undefined;

const HEADERS = {
  // A widget's frame is sandboxed, so its origin is "null" or one that the host makes up.
  "access-control-allow-origin": "*",
  // The second header takes a widget's request past the warning page of ngrok's free plan.
  "access-control-allow-headers": "Range, ngrok-skip-browser-warning",
  "access-control-expose-headers": "Accept-Ranges, Content-Range, Content-Length",
  "cross-origin-resource-policy": "cross-origin",
  // A page or an SVG that is opened from here must not run with our origin.
  "content-security-policy": "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:",
  "x-content-type-options": "nosniff",
};

/** A route whose files any frame may read, and which can never act as our pages. */
export function forWidgets<Params extends Request["params"]>(
  refuse: Refuse,
  serve: RequestHandler<Params>,
): RequestHandler<Params> {
  return (request, response, next) => {
    response.set(HEADERS);
    if (request.method === "OPTIONS") return void response.status(204).set("access-control-max-age", "7200").end();
    if (request.method !== "GET" && request.method !== "HEAD") {
      response.setHeader("allow", "GET, HEAD");
      return refuse(request, response, { status: 405, reason: "These files can only be read." });
    }
    return serve(request, response, next);
  };
}

/** Serves the apps' `public` folders to anyone. */
export function publicFiles(folders: PublicFolders, refuse: Refuse): RequestHandler<{ key: string; path: string[] }> {
  return forWidgets(refuse, async (request, response) => {
    const dir = folders(request.params.key);
    const found = dir && (await locate(dir, request.params.path.join("/")).catch(() => undefined));
    if (!found) return refuse(request, response, { status: 404, reason: "There is no such public file." });
    response.sendFile(found.path, { root: found.root }, (error?: Error & { status?: number }) => {
      if (error && !response.headersSent) response.status(error.status ?? 500).end();
    });
  });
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
