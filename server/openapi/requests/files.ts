import { GptserveError } from "../../base/index.js";
import { plainText } from "../values.js";

export interface Payload {
  readonly type?: string;
  readonly content: string | Buffer;
  readonly filename?: string;
}

interface DataUrl {
  readonly type: string | undefined;
  readonly filename: string | undefined;
  /** It has a `name`, if only an empty one, as every file from the chat or the workspace does. */
  readonly isNamed: boolean;
  readonly data: string;
}

export function dataUrlOf(value: unknown): DataUrl | undefined {
  if (typeof value !== "string") return undefined;
  const [head, type, parameters = ""] = /^data:([\w.+-]+\/[\w.+-]+)?(;[^,]*)?;base64,/.exec(value) ?? [];
  if (!head) return undefined;
  const name = new URLSearchParams(parameters.replace(/[&+]/g, encodeURIComponent).replaceAll(";", "&")).get("name");
  return { type, filename: name || undefined, isNamed: name !== null, data: value.slice(head.length) };
}

/** Node's decoder skips what it does not understand, which would send a damaged file without a word. */
export function isBase64(text: string): boolean {
  const data = text.replace(/[\r\n]/g, "").replace(/={1,2}$/, "");
  return !/[^\w+/-]/.test(data) && data.length % 4 !== 1;
}

export function decodeFile(value: unknown, name: string): Payload {
  const { type, filename, data = plainText(value) }: Partial<DataUrl> = dataUrlOf(value) ?? {};
  if (!isBase64(data)) {
    throw new GptserveError("invalid", `"${name}" is not base64`, {
      fix: "Send the file as base64, as a base64 data URL, or as workspace:PATH.",
    });
  }
  return { type, filename, content: Buffer.from(data, "base64") };
}
