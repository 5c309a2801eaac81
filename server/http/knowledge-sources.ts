import { basename } from "node:path";
import type { RequestHandler } from "express";
import { forWidgets } from "./public-files.js";
import type { Refuse } from "./refuse.js";

export interface Original {
  readonly name: string;
  readonly mediaType: string;
  readonly bytes: Buffer;
}

/** The document that a signed URL stands for. */
export type Originals = (dataset: string, fileId: string, signature: string) => Promise<Original | undefined>;

const TEXT = /^text\/|[/+]jsonl?$/;

/** Serves a cited document to whoever has its signed URL. The signature is in the query, which is never logged. */
export function knowledgeSources(
  originals: Originals,
  refuse: Refuse,
): RequestHandler<{ dataset: string; id: string; name: string }> {
  return forWidgets(refuse, async (request, response) => {
    const { params, query } = request;
    const file = await originals(params.dataset, params.id, String(query.signature));
    if (!file) return refuse(request, response, { status: 404, reason: "There is no such document. Search again." });
    const { name, mediaType, bytes } = file;
    response.set({ "cache-control": "private, no-cache", "referrer-policy": "no-referrer", "x-robots-tag": "noindex" });
    if (TEXT.test(mediaType)) {
      // Decoded as it was at ingest, since a browser would guess the encoding in its own way.
      const { decodeDocument } = await import("../knowledge/index.js");
      return void response.type("text/plain").send((await decodeDocument(bytes, name)).text);
    }
    // A sandbox can keep a PDF viewer from starting. With nosniff, the file can be nothing but a PDF.
    if (mediaType === "application/pdf") response.removeHeader("content-security-policy");
    else response.attachment(basename(name));
    response.type(mediaType === "application/pdf" ? mediaType : "application/octet-stream").send(bytes);
  });
}
