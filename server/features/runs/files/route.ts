import { posix } from "node:path";
import type { OpenRoute, Route } from "../../../core/index.js";
import type { RunFiles } from "./files.js";

/** Types that hold no script. All others are downloads. */
const PLAIN_MEDIA = /^(image\/(png|jpeg|gif|webp|avif|bmp)|(audio|video)\/[\w.-]+)$/;

const UNKNOWN = { status: 404, reason: "There is no such file, or its link has expired. Ask for a new link." };

/** Serves a run's file to whoever has its signed URL. The signature is in the query, which is never logged. */
export function runFiles(files: RunFiles): Route {
  const handle: OpenRoute["handle"] = async (request, response) => {
    const { params, query } = request;
    const path = [params.path].flat().join("/");
    const file = await files.bySignature(String(params.id), path, String(query.expires), String(query.signature));
    if (!file) return UNKNOWN;
    const { size, mimeType, modifiedAt } = file;
    const etag = `"${size}-${modifiedAt}"`;
    response.set({ etag, "accept-ranges": "bytes", "cache-control": "private, no-cache" });
    if (request.fresh) return void response.status(304).end();
    const ranges = (request.get("if-range") ?? etag) === etag ? request.range(size, { combine: true }) : undefined;
    if (ranges === -1) return void response.status(416).set("content-range", `bytes */${size}`).end();
    const range = typeof ranges === "object" && ranges.type === "bytes" && ranges.length === 1 ? ranges[0] : undefined;
    const length = range ? range.end - range.start + 1 : size;
    const content = request.method === "HEAD" ? Buffer.alloc(0) : await files.content(file, range?.start, length);
    if (!content) return UNKNOWN;
    if (range) response.status(206).set("content-range", `bytes ${range.start}-${range.end}/${size}`);
    if (!PLAIN_MEDIA.test(mimeType)) response.attachment(posix.basename(path));
    response.set({ "content-type": mimeType, "content-length": `${length}` }).end(content);
  };
  const mounted = /^\/files\/[\da-f]{24}\/.*[?&]signature=/;
  return { method: "all", path: "/files/:id/*path", access: "widget", mounted, handle };
}
