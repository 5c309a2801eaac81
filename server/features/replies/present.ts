import { type JsonObject, messageOf, stringifyJson } from "../../base/index.js";
import { type Access, type App, type CallResult, replyMeta, type ServedTool, toCallResult } from "../../core/index.js";
import type { Output } from "../../loader/index.js";
import { type Caller, validatorFor } from "../../runtime/index.js";
import type { FirstPage } from "./keep.js";
import { KeptReplies, type Reader } from "./kept-replies.js";
import { MORE_KEY, REPLY_KEY, TEXT_KEY } from "./names.js";

export const createKeptReplies = ({ store, settings }: App): KeptReplies => new KeptReplies(store, settings);

/** An API's reply as a host gets it. `mayKeep`: the tool that reads kept replies is served. */
export async function presentToHost(
  app: App,
  output: Output,
  entry: ServedTool,
  caller: Caller,
  mayKeep: boolean,
): Promise<CallResult> {
  const reader = { caller, audience: "host", access: entry.access } as const;
  const useful = output.reply?.useful;
  // A tool that has promised a shape gives its whole reply.
  const first = mayKeep && !entry.outputSchema ? await firstPageOf(app, output, reader) : undefined;
  const { text = output.text, more } = first ?? {};
  // A widget draws the bytes themselves.
  const isForWidget = entry.widget !== undefined || entry.tool.options.expose === "app";
  const link = isForWidget || entry.outputSchema ? undefined : await linkTo(app, output, reader);
  const result: CallResult = link
    ? { content: [{ type: "text", text }, link] }
    : toCallResult({ ...output, text }, entry);
  if (!useful && !more) return result;
  const isPlainText = !output.media && !output.reply?.isEmpty;
  const structuredContent = {
    ...(result.structuredContent ?? (isPlainText && { [TEXT_KEY]: text })),
    ...(more && { [MORE_KEY]: more }),
    ...(useful && { [REPLY_KEY]: useful }),
  };
  const isAllowed = !entry.outputSchema || validatorFor(entry.outputSchema)(structuredContent);
  const structured = isAllowed ? { ...result, structuredContent } : result;
  if (!useful) return structured;
  const content = [...result.content, { type: "text", text: headerBlock(useful) }];
  return { ...structured, content, _meta: { ...result._meta, ...replyMeta(output) } };
}

/** An API's reply as a prompt tool's own model gets it. */
export async function presentToModel(app: App, output: Output, caller: Caller, access: Access): Promise<string> {
  const { text } = (await firstPageOf(app, output, { caller, audience: "prompt", access })) ?? output;
  const useful = output.reply?.useful;
  return useful ? `${text}\n\n${headerBlock(useful)}` : text;
}

const headerBlock = (useful: JsonObject): string => stringifyJson({ [REPLY_KEY]: useful });

/** Undefined when the output's own text must do. */
async function firstPageOf(app: App, output: Output, reader: Reader): Promise<FirstPage | undefined> {
  if (output.whole === undefined) return undefined;
  try {
    const { keepText } = await import("./keep.js");
    return await keepText(app.shared(createKeptReplies), output, reader, app.settings.maxReplyBytes);
  } catch (error) {
    // The call has had its effect, and its text says what is missing and how to ask for less.
    app.log.warn(`a cut reply could not be kept: ${messageOf(error)}`);
    return undefined;
  }
}

async function linkTo(app: App, { media, reply }: Output, reader: Reader): Promise<JsonObject | undefined> {
  const file = media?.[0];
  if (!file || Buffer.byteLength(file.data, "base64") <= app.settings.maxInlineFileBytes) return undefined;
  try {
    const { keepFile } = await import("./keep.js");
    return await keepFile(app.shared(createKeptReplies), file, reader, reply?.headers["content-disposition"]);
  } catch (error) {
    app.log.warn(`a large file could not be kept, so it is sent whole: ${messageOf(error)}`);
    return undefined;
  }
}
