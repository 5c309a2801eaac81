import { GptserveError, type KeyPosition, lineAt, messageOf, parseYaml, yamlKeys } from "../base/index.js";
import type { Source } from "./types.js";

/** Also after a comment or a Markdown fence, so that the error points at that line. */
const isJson = (text: string): boolean => /^\s*(?:(?:\/[/*]|```).*\r?\n\s*)*\{\s*["}]/.test(text);

/** Whether JSON or YAML has a root `openapi` or `swagger` key, even when the rest of it is broken. */
export function looksLikeOpenApi(text: string): boolean {
  if (!/(?:openapi|swagger)["']?\s*:/.test(text)) return false;
  const [, indent = "", first] = /^(?!---|%)\uFEFF?( *)([^\s#])/m.exec(text) ?? [];
  if (first !== "{" && !isJson(text))
    return new RegExp(`^\uFEFF?${indent}(["']?)(?:openapi|swagger)\\1[ \\t]*:`, "m").test(text);
  for (const { key, depth } of jsonKeys(text, 1)) {
    if (depth === 1 && (key === "openapi" || key === "swagger")) return true;
  }
  return false;
}

function* jsonKeys(text: string, maxDepth: number): Generator<KeyPosition> {
  let depth = 0;
  for (const match of text.matchAll(/[{[\]}]|(?:"([^"\\\n]*(?:\\.[^"\\\n]*)*)"|(\w+))(\s*:)?/g)) {
    const [token, quoted, bare = "", colon] = match;
    if (token === "{" || token === "[") depth++;
    else if (token === "}" || token === "]") depth--;
    else if (colon && depth <= maxDepth) {
      yield { key: quoted?.replaceAll("\\/", "/") ?? bare, depth, offset: match.index };
    }
  }
}

export async function parseDocument({ location, text }: Source): Promise<unknown> {
  if (!isJson(text)) return parseYaml(text, location);
  const json = text.startsWith("\uFEFF") ? text.slice(1) : text;
  try {
    return JSON.parse(json);
  } catch (error) {
    const [, reason, position] = /^(.*?)(?: at position (\d+))?$/s.exec(await explain(json, error)) ?? [];
    throw new GptserveError("invalid", `this is not valid JSON: ${reason}`, {
      at: { file: location, line: position ? lineAt(json, Number(position)) : undefined },
      cause: error,
    });
  }
}

/** JSON.parse leaves the position out of many of its messages; this parser always gives it. */
async function explain(json: string, error: unknown): Promise<string> {
  const { parse } = await import("lossless-json");
  try {
    parse(json, null, { onDuplicateKey: () => undefined });
  } catch (placed) {
    return messageOf(placed);
  }
  return messageOf(error);
}

export function pointerOf(keys: readonly string[]): string {
  return keys.map((key) => `/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
}

/** As deep as /paths/PATH/METHOD. */
const INDEXED_DEPTH = 3;

/** Finds the line of a value, or of its nearest parent. The text is scanned at most once. */
export function lineFinder(text: string): (keys: readonly string[]) => number | undefined {
  let lines: Map<string, number> | undefined;
  let questions = 0;
  return (keys) => {
    // One warning should not cost a scan of the whole document.
    const quick = questions++ === 0 && isJson(text) && operationLine(text, keys);
    if (quick) return quick;
    lines ??= indexLines(text);
    for (let depth = keys.length; depth > 0; depth--) {
      const line = lines.get(pointerOf(keys.slice(0, depth)));
      if (line) return line;
    }
    return undefined;
  };
}

function operationLine(text: string, [root, path, method]: readonly string[]): number | undefined {
  const start = root === "paths" && method ? text.indexOf(`${JSON.stringify(path)}:`) : -1;
  if (start === -1) return undefined;
  for (const { key, depth, offset } of jsonKeys(text.slice(start), 1)) {
    if (depth === 1 && key === method) return lineAt(text, start + offset);
    if (depth < 1 && offset > 0) break;
  }
  return undefined;
}

function indexLines(text: string): Map<string, number> {
  const lines = new Map<string, number>();
  const keys: string[] = [];
  let [line, lineEnd] = [1, text.indexOf("\n")];
  for (const { key, depth, offset } of isJson(text) ? jsonKeys(text, INDEXED_DEPTH) : yamlKeys(text)) {
    if (depth > INDEXED_DEPTH) continue;
    for (; lineEnd !== -1 && lineEnd < offset; line++) lineEnd = text.indexOf("\n", lineEnd + 1);
    keys.length = depth - 1;
    keys.push(key);
    lines.set(pointerOf(keys), line);
  }
  return lines;
}
