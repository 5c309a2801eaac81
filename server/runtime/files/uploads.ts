import { GptserveError, isObject, type JsonObject } from "../../base/index.js";
import type { ToolOf } from "../../loader/index.js";
import { checkArguments } from "../arguments/check.js";
import type { Call } from "../call.js";
import { type IncomingFile, IncomingFiles } from "./incoming.js";

const WORKSPACE = "workspace:";

/** An operation's checked arguments, with each file from the chat or the workspace put in the body as a data URL. */
export async function withUploads(call: Call, tool: ToolOf<"operation">, given: JsonObject): Promise<JsonObject> {
  const { body, files } = tool.operation;
  if (!body || files.length === 0) return given;
  const incoming = new IncomingFiles(call);
  const args = new Map(Object.entries(given));
  const content = args.get(body.key) ?? undefined;
  const fields = new Map<string | undefined, unknown>(
    isObject(content) ? Object.entries(content) : [[undefined, content]],
  );
  const hasContent = content !== undefined || files.some(({ key }) => key && args.has(key));
  if (!hasContent && !body.required) return given;
  for (const { key, name, many, required } of files) {
    const place = name === undefined ? body.key : `${body.key}.${name}`;
    const written = [fields.get(name) ?? []].flat();
    const attached = [(key && args.get(key)) ?? []].flat();
    const count = written.length + attached.length;
    if (count === 0 && required) {
      throw new GptserveError("invalid", `a file is missing: give ${key ? `"${key}" or ` : ""}"${place}"`);
    }
    if (count > 1 && !many) throw new GptserveError("invalid", `give "${key}" or "${place}", not both`);
    const values: unknown[] = [];
    for (const value of written) {
      const isPath = typeof value === "string" && value.startsWith(WORKSPACE);
      values.push(isPath ? dataUrl(await incoming.read(value.slice(WORKSPACE.length))) : value);
    }
    for (const file of attached) values.push(dataUrl(await incoming.download(file, key ?? place)));
    if (key) args.delete(key);
    if (count > 0)
      fields.set(
        name,
        values.length > 1 || Array.isArray(fields.get(name)) || (many && attached.length > 0) ? values : values[0],
      );
  }
  const whole = fields.get(undefined);
  fields.delete(undefined);
  args.set(body.key, whole ?? Object.fromEntries(fields));
  // A file may have brought an optional body into being, whose other fields are then required.
  return checkArguments(tool, Object.fromEntries(args));
}

function dataUrl({ bytes, name, type = "" }: IncomingFile): string {
  // The buffer mends half a surrogate pair, which cannot be encoded.
  const named = name === undefined ? "" : `;name=${encodeURIComponent(Buffer.from(name).toString())}`;
  return `data:${type}${named};base64,${bytes.toString("base64")}`;
}
