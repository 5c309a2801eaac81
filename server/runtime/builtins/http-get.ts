import { resultOfBytes } from "../bytes.js";
import type { Call } from "../call.js";
import { attempt, type Outcome, textArguments } from "./shared.js";
import { request, statusLine } from "./web.js";

/** A string says why there is no content. */
export function httpGet(call: Call): Promise<Outcome> {
  const { url } = textArguments(call, "url");
  return attempt(call, `Failed to fetch URL ${url}`, async () => {
    const reply = await request(call, { url });
    if (reply.status !== 200) return `failed to download ${url}: ${statusLine(reply)}`;
    const result = await resultOfBytes(reply.body, reply.headers["content-type"]);
    return result.text.trim() ? result : `URL ${url} has no contents`;
  });
}
