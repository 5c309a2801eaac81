import { type HttpReply, isObject, keepFields, stringifyJson, tryParseJson } from "../../base/index.js";
import { resultOfBytes } from "./bytes.js";

/** Where APIs say why they refused. A model needs these to correct its call. */
const REASON = /^(?:error.*|messages?|msg|details?|title|reason|code|status(?:_?code)?|type|description|hint)$/i;

/** A reply with only the owner's `fields`. It is the only one that later steps see, so no way to the body is left open. */
export async function withKeptFields<Reply extends HttpReply>(
  reply: Reply,
  fields: readonly string[] | undefined,
): Promise<Reply> {
  if (!fields || reply.body.length === 0) return reply;
  const { text, media } = await resultOfBytes(reply.body, reply.headers["content-type"]);
  const json = media ? undefined : tryParseJson(text);
  const isRefusal = reply.status >= 400;
  const replaced = (type: string, body: string): Reply => ({
    ...reply,
    headers: { ...reply.headers, "content-type": `${type}; charset=utf-8` },
    body: Buffer.from(body),
  });
  if (isObject(json) || (Array.isArray(json) && json.every((item) => item === null || isObject(item)))) {
    const keys = isRefusal ? [json].flat().flatMap((item) => Object.keys(item ?? {})) : [];
    const reasons = new Set(keys.filter((key) => REASON.test(key)));
    return replaced("application/json", stringifyJson(keepFields(json, [...fields, ...reasons])));
  }
  // An error in plain words has no fields to choose among.
  if (isRefusal && !media) return reply;
  const reason = `the owner allows only the fields ${fields.join(", ")}, and it is not JSON with fields`;
  return replaced("text/plain", `HTTP ${reply.status}. The reply is withheld: ${reason}.`);
}
