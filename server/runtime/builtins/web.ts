import { randomUUID } from "node:crypto";
import { existsSync, statSync, writeFileSync } from "node:fs";
import { STATUS_CODES } from "node:http";
import { extname, join } from "node:path";
import { type HttpReply, type HttpRequest, sendHttp } from "../../base/index.js";
import type { Call } from "../call.js";
import { Reach } from "../files/reach.js";
import { resultOfBytes } from "../results/bytes.js";
import { withTimeLimit } from "../steps/time-limit.js";
import { attempt, type BuiltinResult, textArguments } from "./shared.js";

/** A string says why there is no content. */
export function httpGet(call: Call): Promise<BuiltinResult> {
  const { url } = textArguments(call, "url");
  return attempt(call, `Failed to fetch URL ${url}`, async () => {
    const reply = await request(call, { url });
    if (reply.status !== 200) return `failed to download ${url}: ${statusLine(reply)}`;
    const result = await resultOfBytes(reply.body, reply.headers["content-type"]);
    return result.text.trim() ? result : `URL ${url} has no contents`;
  });
}

export async function httpHtml2text(call: Call): Promise<BuiltinResult> {
  const page = await httpGet(call);
  if (typeof page === "string" || page.media) return page;
  const { convert } = await import("html-to-text");
  return convert(page.text, {
    wordwrap: false,
    // The converter recurses, so a page of endless nesting would overflow the stack.
    limits: { maxDepth: 500, maxInputLength: page.text.length },
    selectors: [
      { selector: "img", format: "skip" },
      { selector: "table", format: "block" },
      { selector: "tr", format: "block", options: { leadingLineBreaks: 1, trailingLineBreaks: 1 } },
      ...["td", "th"].map((selector) => ({ selector, format: "inlineSurround", options: { suffix: " | " } })),
      ...[1, 2, 3, 4, 5, 6].map((level) => ({ selector: `h${level}`, options: { uppercase: false } })),
    ],
  });
}

export function httpPost(call: Call): Promise<BuiltinResult> {
  const { url, content, contentType } = textArguments(call, "url", "content", "contentType");
  const failure = `Failed to post URL ${url}`;
  return attempt(call, failure, async () => {
    const headers = contentType ? { "content-type": contentType } : undefined;
    const reply = await request(call, { method: "POST", url, headers, body: content });
    return reply.status >= 400 ? `${failure}: ${statusLine(reply)}` : `Wrote ${Buffer.byteLength(content)} to ${url}`;
  });
}

export function download(call: Call): Promise<BuiltinResult> {
  const { url, location, override } = textArguments(call, "url", "location", "override");
  return attempt(call, `failed to download ${url}`, async () => {
    const reach = new Reach(call);
    const wanted = location || (call.services.policy.trusted ? reach.workspace : ".");
    const isFolder = statSync(reach.toWrite(wanted), { throwIfNoEntry: false })?.isDirectory();
    const file = isFolder ? join(wanted, `gpt-download${randomUUID().slice(0, 8)}${extensionOf(url)}`) : wanted;
    const replaces = override === "true";
    if (!replaces && existsSync(reach.toWrite(file))) return `file ${file} already exists and can not be overwritten`;
    const reply = await request(call, { url });
    if (reply.status >= 300) return `invalid status code [${reply.status}] downloading [${url}]: ${statusLine(reply)}`;
    // Checked again, because the folder may have changed during the request.
    writeFileSync(reach.toWrite(file), reply.body, { flag: replaces ? "w" : "wx" });
    return `Downloaded ${url} to ${file}`;
  });
}

function extensionOf(url: string): string {
  return URL.canParse(url) ? extname(new URL(url).pathname) : "";
}

/** Sends a request to a URL that a caller or a model chose. */
function request(call: Call, what: HttpRequest): Promise<HttpReply> {
  const { limits, policy } = call.services;
  const publicOnly = !policy.trusted && !policy.allowPrivateNetwork;
  return withTimeLimit(call, () => sendHttp(what, { limits, publicOnly, signal: call.signal }));
}

function statusLine({ status }: HttpReply): string {
  return `${status} ${STATUS_CODES[status] ?? ""}`.trim();
}
