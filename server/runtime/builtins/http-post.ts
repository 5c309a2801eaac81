import type { Call } from "../call.js";
import { attempt, type Outcome, textArguments } from "./shared.js";
import { request, statusLine } from "./web.js";

export function httpPost(call: Call): Promise<Outcome> {
  const { url, content, contentType } = textArguments(call, "url", "content", "contentType");
  const failure = `Failed to post URL ${url}`;
  return attempt(call, failure, async () => {
    const headers = contentType ? { "content-type": contentType } : undefined;
    const reply = await request(call, { method: "POST", url, headers, body: content });
    return reply.status >= 400 ? `${failure}: ${statusLine(reply)}` : `Wrote ${Buffer.byteLength(content)} to ${url}`;
  });
}
