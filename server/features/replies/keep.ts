import { extension } from "mime-types";
import { formatBytes, isObject, type JsonObject, shorten, stringifyJson } from "../../base/index.js";
import type { Media, Output } from "../../loader/index.js";
import { type KeptReplies, newReplyId, type Reader } from "./kept-replies.js";
import { FILE_URI, MORE_KEY, RESULT_TOOL } from "./names.js";
import { type SplitReply, splitReply } from "./split.js";

export interface FirstPage {
  readonly text: string;
  readonly more: { readonly id: string; readonly offset: number };
}

/** Keeps an output's `whole`, and gives its start. Undefined if its text lacks nothing. */
export async function keepText(
  kept: KeptReplies,
  { whole = "", reply }: Output,
  reader: Reader,
  budget: number,
): Promise<FirstPage | undefined> {
  const split = splitReply(whole, budget);
  if (!split) return undefined;
  const { count, parts, cursors, offset } = split;
  const id = newReplyId();
  const pieces = parts.map((part) => ({ last: part.offset + part.items.length - 1, text: stringifyJson(part) }));
  const head = { type: "items", count, cursors: cursors && stringifyJson(cursors), headers: reply?.useful } as const;
  await kept.keep(id, reader, head, pieces);
  const more = { id, offset };
  return { text: firstText(split, more, Buffer.byteLength(whole)), more };
}

function firstText({ isJson, shown, missing }: SplitReply, more: JsonObject, size: number): string {
  const lacks = missing.length > 0 ? `: ${shorten(missing.join("; "), 130)}` : "";
  const note = (given: string): string =>
    `This reply of ${formatBytes(size)} was cut${lacks}. Nothing is lost: call ${RESULT_TOOL} with ${given}, and again ` +
    `while it gives ${MORE_KEY}.${isJson ? " Add fields to get more rows at a time." : ""} Only then use the API's own cursor or next page, which starts after them all.`;
  if (!isJson) return `${shown}\n\n[${note(stringifyJson(more))}]`;
  const fields = isObject(shown) ? shown : { [Array.isArray(shown) ? "items" : "value"]: shown };
  return stringifyJson({ ...fields, gptserve_truncated: note(MORE_KEY), [MORE_KEY]: more });
}

/** Keeps a file, and gives the resource link to it. */
export async function keepFile(
  kept: KeptReplies,
  { mimeType, data }: Media,
  reader: Reader,
  disposition = "",
): Promise<JsonObject> {
  const id = newReplyId();
  await kept.keep(id, reader, { type: "file", mimeType }, [{ last: 0, text: data }]);
  const name = fileNameIn(disposition) || `reply.${extension(mimeType) || "bin"}`;
  return { type: "resource_link", uri: FILE_URI + id, name, mimeType, size: Buffer.byteLength(data, "base64") };
}

/** A host may save the file under this name, so it holds no folder. */
function fileNameIn(disposition: string): string {
  const encoded = /filename\*=utf-8'[^']*'([^;\s]+)/i.exec(disposition)?.[1];
  const plain = /filename=(?:"([^"]*)"|([^;\s]+))/i.exec(disposition);
  const name = encoded
    ? new URLSearchParams(`n=${encoded.replaceAll("+", "%2B")}`).get("n")
    : (plain?.[1] ?? plain?.[2]);
  return (name?.split(/[/\\]/).at(-1) ?? "").replace(/\p{Cc}|^\.+/gu, "").slice(-200);
}
