import type { NextFunction, Request, Response } from "express";
import type { Verdict } from "../../core/index.js";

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

/** Goes before a route whose files any frame may read, and which can never act as our pages. */
export function forWidgets({ method }: Request, response: Response, next: NextFunction): Verdict {
  response.set(HEADERS);
  if (method === "GET" || method === "HEAD") return next();
  if (method === "OPTIONS") return void response.status(204).set("access-control-max-age", "7200").end();
  response.setHeader("allow", "GET, HEAD");
  return { status: 405, reason: "These files can only be read." };
}
