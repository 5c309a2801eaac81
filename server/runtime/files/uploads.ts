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
  const attachedTo = (key: string | undefined): unknown[] => [(key && args.get(key)) ?? []].flat();
  const attachedKey = files.find(({ key }) => attachedTo(key).length > 0)?.key;
  const isJsonNull = args.get(body.key) === null && body.kind === "json";
  if (content === undefined && !attachedKey && (!body.required || isJsonNull)) return given;
  const isWhole = files.some(({ name }) => name === undefined);
  if (!isWhole && content !== undefined && !isObject(content)) {
    if (!attachedKey) return given;
    throw new GptserveError("invalid", `with "${attachedKey}", "${body.key}" must be an object of form fields`);
  }
  const fields = new Map<string | undefined, unknown>(
    !isWhole && isObject(content) ? Object.entries(content) : [[undefined, content]],
  );
  for (const { key, name, many, required, instead = [] } of files) {
    const place = name === undefined ? body.key : `${body.key}.${name}`;
    const current = fields.get(name) ?? undefined;
    // A list is a list of files only where several are taken. Elsewhere it is JSON for another media type.
    const isList = many && Array.isArray(current);
    const written: unknown[] = isList ? current : current === undefined ? [] : [current];
    const attached = attachedTo(key);
    const count = written.length + attached.length;
    const lacking = instead.filter((other) => !fields.has(other)).map((other) => `"${body.key}.${other}"`);
    if (count === 0 && (required || lacking.length > 0)) {
      const otherwise = lacking.length > 0 ? `, or else ${lacking.join(" and ")}` : "";
      throw new GptserveError("invalid", `a file is missing: give ${key ? `"${key}" or ` : ""}"${place}"${otherwise}`);
    }
    if (count > 1 && !many) throw new GptserveError("invalid", `give "${key}" or "${place}", not both`);
    const values: unknown[] = [];
    for (const value of written) {
      const isPath = typeof value === "string" && value.startsWith(WORKSPACE);
      values.push(isPath ? dataUrl(await incoming.read(value.slice(WORKSPACE.length))) : value);
    }
    for (const file of attached) values.push(dataUrl(await incoming.download(file, key ?? place)));
    if (key) args.delete(key);
    if (count > 0) fields.set(name, isList || (many && attached.length > 0) ? values : values[0]);
  }
  const whole = fields.get(undefined);
  fields.delete(undefined);
  if (isWhole && whole === undefined) throw new GptserveError("invalid", `give "${body.key}" or "${files[0]?.key}"`);
  args.set(body.key, whole ?? Object.fromEntries(fields));
  // A file may have brought an optional body into being, whose other fields are then required.
  return checkArguments(tool, Object.fromEntries(args));
}

/** It always has a name, if only an empty one, which tells it from a data URL that is meant as text in JSON. */
function dataUrl({ bytes, name = "", type = "" }: IncomingFile): string {
  // The buffer mends half a surrogate pair, which cannot be encoded.
  const named = `;name=${encodeURIComponent(Buffer.from(name).toString())}`;
  return `data:${type}${named};base64,${bytes.toString("base64")}`;
}
