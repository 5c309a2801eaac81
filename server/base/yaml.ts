import { createRequire } from "node:module";
import { GptserveError, messageOf } from "./errors.js";
import { lineAt } from "./text.js";

const require = createRequire(import.meta.url);
const library = (): typeof import("js-yaml") => require("js-yaml");

/** How many values aliases may add to a document. */
const MAX_ALIASED_VALUES = 2_000_000;

/** YAML 1.2 with merge keys. Dates stay strings, and an empty file is undefined. */
export async function parseYaml(text: string, file: string): Promise<unknown> {
  const { loadAll, CORE_SCHEMA, mergeTag, YAMLException } = library();
  let documents: unknown[];
  try {
    documents = loadAll(text, { schema: CORE_SCHEMA.withTags(mergeTag) }).filter((document) => document !== null);
  } catch (error) {
    const known = error instanceof YAMLException ? error : undefined;
    throw new GptserveError("invalid", `this is not valid YAML: ${known?.reason ?? messageOf(error)}`, {
      at: { file, line: known?.mark && known.mark.line + 1 },
      fix: fixForPasted(text),
      cause: error,
    });
  }
  if (documents.length > 1) {
    throw new GptserveError("invalid", "this file holds several YAML documents", { at: { file }, fix: "Keep one." });
  }
  if (/[\s,[{]&\S/.test(text) && expandedSize(documents[0], new Map()) > text.length + MAX_ALIASED_VALUES) {
    throw new GptserveError("limit", `its YAML aliases hold themselves or add over ${MAX_ALIASED_VALUES} values`, {
      at: { file },
      fix: "Use fewer nested aliases; in OpenAPI, use $ref.",
    });
  }
  return documents[0];
}

/** What text copied from a chat or a web page brings along, and the parser's message does not name. */
function fixForPasted(text: string): string | undefined {
  if (text.trimStart().startsWith("```")) return "Remove the ``` lines around it.";
  const at = text.search(/^ *(?:-|[\w-]+:)?\u00a0/m);
  return at === -1 ? undefined : `Line ${lineAt(text, at)} has a no-break space; type a plain space in its place.`;
}

function expandedSize(value: unknown, sizes: Map<object, number>): number {
  // A long string costs as much as many small values.
  if (typeof value === "string") return 1 + (value.length >> 5);
  if (typeof value !== "object" || value === null) return 1;
  let size = sizes.get(value);
  if (size === undefined) {
    sizes.set(value, Infinity);
    size = Object.values(value).reduce((sum: number, child) => sum + expandedSize(child, sizes), 1);
    sizes.set(value, size);
  }
  return size;
}

export interface KeyPosition {
  readonly key: string;
  /** 1 for a key of the root mapping. */
  readonly depth: number;
  readonly offset: number;
}

/** The mapping keys of valid YAML, in order, for finding the line of a value. */
export function* yamlKeys(text: string): Generator<KeyPosition> {
  const { parseEvents, getScalarValue, EVENT_ID } = library();
  const open: { isMapping: boolean; children: number }[] = [];
  for (const event of parseEvents(text, {})) {
    if (event.type === EVENT_ID.POP) {
      open.pop();
      continue;
    }
    const parent = open.at(-1);
    const isKey = parent?.isMapping && parent.children++ % 2 === 0;
    if (event.type === EVENT_ID.SCALAR) {
      if (isKey) yield { key: getScalarValue(text, event), depth: open.length - 1, offset: event.valueStart };
    } else if (event.type !== EVENT_ID.ALIAS) open.push({ isMapping: event.type === EVENT_ID.MAPPING, children: 0 });
  }
}

export interface WrittenEntry {
  readonly offset: number;
  /** A scalar as it was typed, so `1.10` and not 1.1. */
  readonly text?: string;
  /** The comment, with its `#`, that follows an unquoted or empty value on its line. */
  readonly comment?: string;
}

/** How the entries of valid YAML's root mapping were written, by key. */
export function writtenEntries(text: string): Map<string, WrittenEntry> {
  const { parseEvents, getScalarValue, EVENT_ID } = library();
  const children: ReturnType<typeof parseEvents> = [];
  let depth = 0;
  for (const event of parseEvents(text, {})) {
    if (event.type === EVENT_ID.POP) depth--;
    else {
      // The document is the first level, and its mapping the second.
      if (depth === 2) children.push(event);
      if (event.type !== EVENT_ID.SCALAR && event.type !== EVENT_ID.ALIAS) depth++;
    }
  }
  const entries = new Map<string, WrittenEntry>();
  for (let index = 0; index < children.length; index += 2) {
    const [key, value] = children.slice(index, index + 2);
    if (key?.type !== EVENT_ID.SCALAR) continue;
    const scalar = value?.type === EVENT_ID.SCALAR ? value : undefined;
    const typed = scalar && getScalarValue(text, scalar);
    const comment = typed ? /[ \t]+(#.*)/y : /["']?[ \t]*:[ \t]+(#.*)/y;
    comment.lastIndex = scalar && typed ? scalar.valueEnd : key.valueEnd;
    entries.set(getScalarValue(text, key), { offset: key.valueStart, text: typed, comment: comment.exec(text)?.[1] });
  }
  return entries;
}
