import { createReadStream } from "node:fs";
import {
  decodeText,
  GptserveError,
  isObject,
  type JsonObject,
  type LimitName,
  type Limits,
  messageOf,
  nearest,
  overLimit,
  stringifyJson,
  tryParseJson,
} from "../../base/index.js";
import { displayName, type Tool } from "../../loader/index.js";
import { checkArguments } from "../../runtime/index.js";

/** The tool's input: the file's text if there is any, else the words after FILE. */
export async function readInput(
  tool: Tool,
  words: readonly string[],
  file: string | undefined,
  limits: Limits,
): Promise<string> {
  const text = file && (await readSource(file, "maxRequestBytes", limits));
  const named = text ? undefined : namedArguments(tool, words);
  if (named) return stringifyJson(checkArguments(tool, named));
  const input = text || words.join(" ");
  if (tool.kind !== "operation" && tool.kind !== "workflow") return input;
  const args = tryParseJson(input.trim() || "{}");
  if (isObject(args)) return stringifyJson(checkArguments(tool, args));
  throw new GptserveError("invalid", `"${displayName(tool)}" takes --name value pairs or a JSON object, not text`);
}

/** The text of a file or pipe, or of standard input for "-". */
export async function readSource(file: string, limit: LimitName, limits: Limits): Promise<string> {
  const at = { file: file === "-" ? "standard input" : file };
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of file === "-" ? process.stdin : createReadStream(file)) {
      size += chunk.length;
      if (size > limits[limit]) break;
      chunks.push(chunk);
    }
  } catch (error) {
    throw new GptserveError("invalid", `cannot be read: ${messageOf(error)}`, { at, fix: "Check the path." });
  }
  if (size > limits[limit]) throw overLimit("this", limit, limits, at);
  return decodeText(Buffer.concat(chunks), at.file).text;
}

/** Undefined when the words are not `--name value` pairs, and so are text. */
function namedArguments(tool: Tool, words: readonly string[]): JsonObject | undefined {
  const groups = groupsOf(words);
  if (!groups) return undefined;
  const properties = (tool.inputSchema().properties ?? {}) as JsonObject;
  const declared = Object.keys(properties);
  const fold = (name: string): string => name.replace(/[-_ ]/g, "").toLowerCase();
  const args = new Map<string, unknown>();
  for (const { name: given, values } of groups) {
    const name = declared.includes(given) ? given : declared.find((known) => fold(known) === fold(given));
    // A model reads whatever was typed, as under gptscript.
    if (!name && tool.kind === "prompt") return undefined;
    if (!name && declared.length > 0) {
      const fix = `Did you mean --${nearest(given, declared)}? Flags for gptserve go before the file.`;
      throw new GptserveError("invalid", `"${displayName(tool)}" has no parameter "${given}"`, { fix });
    }
    const key = name ?? given;
    const value = typed(values, name && properties[name]);
    const earlier = args.get(key);
    args.set(key, Array.isArray(earlier) ? earlier.concat(value) : value);
  }
  return Object.fromEntries(args);
}

function groupsOf(words: readonly string[]): { name: string; values: string[] }[] | undefined {
  const groups: { name: string; values: string[] }[] = [];
  for (const word of words) {
    const [, name, value] = /^--([^\s=-][^\s=]*)(?:=(.*))?$/s.exec(word) ?? [];
    if (name) groups.push({ name, values: value === undefined ? [] : [value] });
    else if (groups.length === 0) return undefined;
    else groups.at(-1)?.values.push(word);
  }
  return groups.length > 0 ? groups : undefined;
}

/** A value that does not fit its type stays text, for the schema check to name. */
function typed(values: readonly string[], schema: unknown): unknown {
  const text = values.length > 0 ? values.join(" ") : "true";
  if (!isObject(schema)) return text;
  const choices = [schema, schema.anyOf, schema.oneOf].flat().filter(isObject);
  const types = choices.flatMap(({ type }) => type ?? []);
  if (types.includes("string")) return text;
  const parsed = tryParseJson(text);
  if (types.includes("array") && !Array.isArray(parsed)) return values.map((value) => typed([value], schema.items));
  return parsed === undefined ? text : parsed;
}
