import { basename } from "node:path";
import type { OpenRoute, Route } from "../../core/index.js";
import type { Library } from "./library.js";

const TEXT = /^text\/|[/+]jsonl?$/;

/** Serves a cited document to whoever has its signed URL. The signature is in the query, which is never logged. */
export function originalsRoute(library: () => Promise<Library>): Route {
  const handle: OpenRoute["handle"] = async ({ params, query }, response) => {
    const file = await (await library()).original(String(params.dataset), String(params.id), String(query.signature));
    if (!file) return { status: 404, reason: "There is no such document. Search again." };
    const { name, mediaType, bytes } = file;
    response.set({ "cache-control": "private, no-cache", "referrer-policy": "no-referrer", "x-robots-tag": "noindex" });
    if (TEXT.test(mediaType)) {
      // Decoded as it was at ingest, since a browser would guess the encoding in its own way.
      const { decodeDocument } = await import("./extract/decode.js");
      return void response.type("text/plain").send((await decodeDocument(bytes, name)).text);
    }
    // A sandbox can keep a PDF viewer from starting. With nosniff, the file can be nothing but a PDF.
    if (mediaType === "application/pdf") response.removeHeader("content-security-policy");
    else response.attachment(basename(name));
    response.type(mediaType === "application/pdf" ? mediaType : "application/octet-stream").send(bytes);
  };
  const mounted = /^\/sources\/[^/]+\/[\da-f]{16}\/.*[?&]signature=/;
  return { method: "all", path: "/sources/:dataset/:id/:name", access: "widget", mounted, handle };
}
