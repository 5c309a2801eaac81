import { posix } from "node:path";
import type { RequestHandler } from "express";
import type { RunFiles } from "../runs/index.js";
import { forWidgets } from "./public-files.js";
import type { Refuse } from "./refuse.js";

/** Types that hold no script. All others are downloads. */
const PLAIN_MEDIA = /^(image\/(png|jpeg|gif|webp|avif|bmp)|(audio|video)\/[\w.-]+)$/;

const UNKNOWN = { status: 404, reason: "There is no such file, or its link has expired. Ask for a new link." };

/** Serves a run's file to whoever has its signed URL. The signature is in the query, which is never logged. */
export function runFiles(files: RunFiles, refuse: Refuse): RequestHandler<{ id: string; path: string[] }> {
  return forWidgets(refuse, async (request, response) => {
    const { params, query } = request;
    const path = params.path.join("/");
    const file = await files.bySignature(params.id, path, String(query.expires), String(query.signature));
    if (!file) return refuse(request, response, UNKNOWN);
    const { size, mimeType, modifiedAt } = file;
    const etag = `"${size}-${modifiedAt}"`;
    response.set({ etag, "accept-ranges": "bytes", "cache-control": "private, no-cache" });
    if (request.fresh) return void response.status(304).end();
    const ranges = (request.get("if-range") ?? etag) === etag ? request.range(size, { combine: true }) : undefined;
    if (ranges === -1) return void response.status(416).set("content-range", `bytes */${size}`).end();
    const range = typeof ranges === "object" && ranges.type === "bytes" && ranges.length === 1 ? ranges[0] : undefined;
    const length = range ? range.end - range.start + 1 : size;
    const content = request.method === "HEAD" ? Buffer.alloc(0) : await files.content(file, range?.start, length);
    if (!content) return refuse(request, response, UNKNOWN);
    if (range) response.status(206).set("content-range", `bytes ${range.start}-${range.end}/${size}`);
    if (!PLAIN_MEDIA.test(mimeType)) response.attachment(posix.basename(path));
    response.set({ "content-type": mimeType, "content-length": `${length}` }).end(content);
  });
}
