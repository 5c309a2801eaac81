import {
  GptserveError,
  type KeyPosition,
  lineAt,
  messageOf,
  parseYaml,
  pointerOf,
  tryParseJson,
  yamlKeys,
} from "../base/index.js";

export interface Source {
  /** An absolute path or a URL. */
  readonly location: string;
  readonly text: string;
}

/** Also after a comment or a Markdown fence, so that the error points at that line. */
export const isJson = (text: string): boolean => /^\s*(?:(?:\/[/*]|```).*\r?\n\s*)*\{\s*["}]/.test(text);

/** Whether JSON or YAML has a root `openapi` or `swagger` key, even when the rest of it is broken. */
export function looksLikeOpenApi(text: string): boolean {
  return /(?:openapi|swagger)["']?\s*:/.test(text) && hasRootKey(text, ["openapi", "swagger"]);
}

/** `keys` are plain words. */
export function hasRootKey(text: string, keys: readonly string[]): boolean {
  const [, indent = "", first] = /^(?!---|%)\uFEFF?( *)([^\s#])/m.exec(text) ?? [];
  if (first !== "{" && !isJson(text))
    return new RegExp(`^\uFEFF?${indent}(["']?)(?:${keys.join("|")})\\1[ \\t]*:`, "m").test(text);
  for (const { key, depth } of jsonKeys(text, 1)) {
    if (depth === 1 && keys.includes(key)) return true;
  }
  return false;
}

/** Stops at the next bracket. The bound keeps the engine's stack small in a list of a million strings. */
const TO_BRACKET = /[^"{}[\]]*(?:"[^"\\\n]*(?:\\.[^"\\\n]*)*"[^"{}[\]]*){0,1000}/y;

function* jsonKeys(text: string, maxDepth: number): Generator<KeyPosition> {
  const tokens = /[{[\]}]|(?:"([^"\\\n]*(?:\\.[^"\\\n]*)*)"|(\w+))(\s*:)?/g;
  let depth = 0;
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const [token, quoted, bare = "", colon] = match;
    if (token === "{" || token === "[") depth++;
    else if (token === "}" || token === "]") depth--;
    else if (colon && depth <= maxDepth) {
      yield { key: quoted === undefined ? bare : unescaped(quoted), depth, offset: match.index };
    }
    // Nearly all of a document lies deeper, and is passed without making a match for each token.
    while (depth > maxDepth) {
      TO_BRACKET.lastIndex = tokens.lastIndex;
      TO_BRACKET.test(text);
      const next = text[TO_BRACKET.lastIndex];
      tokens.lastIndex = TO_BRACKET.lastIndex;
      if (next === "{" || next === "[") depth++;
      else if (next === "}" || next === "]") depth--;
      else break;
      tokens.lastIndex++;
    }
  }
}

const unescaped = (key: string): string => (key.includes("\\") ? String(tryParseJson(`"${key}"`) ?? key) : key);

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

/** As deep as /paths/PATH/METHOD. */
const INDEXED_DEPTH = 3;

export type LineFinder = (keys: readonly string[]) => number | undefined;

/** Finds the line of a value, or of its nearest parent. The text is scanned at most once, and no further than needed. */
export function lineFinder(text: string): LineFinder {
  const lines = new Map<string, number>();
  const sections = indexLines(text, lines);
  return (keys) => {
    while (!lines.has(pointerOf(keys.slice(0, 1))) && !sections.next().done);
    for (let depth = keys.length; depth > 0; depth--) {
      const line = lines.get(pointerOf(keys.slice(0, depth)));
      if (line) return line;
    }
    return undefined;
  };
}

/** Fills `lines` by JSON pointer, and pauses before each root key. */
function* indexLines(text: string, lines: Map<string, number>): Generator<void> {
  const pointers = [""];
  let [line, lineEnd] = [1, text.indexOf("\n")];
  for (const { key, depth, offset } of isJson(text) ? jsonKeys(text, INDEXED_DEPTH) : yamlKeys(text)) {
    if (depth > INDEXED_DEPTH) continue;
    if (depth === 1) yield;
    for (; lineEnd !== -1 && lineEnd < offset; line++) lineEnd = text.indexOf("\n", lineEnd + 1);
    const pointer = (pointers[depth - 1] ?? "") + pointerOf([key]);
    pointers[depth] = pointer;
    lines.set(pointer, line);
  }
}
