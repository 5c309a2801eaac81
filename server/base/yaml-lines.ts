import { createRequire } from "node:module";
import { lineAt } from "./text.js";

const require = createRequire(import.meta.url);

export type KeyPath = readonly (string | number)[];

/** Finds the line of a value in valid YAML or JSON, or else that of its nearest parent. It reads the text on first use. */
export function yamlLines(text: string): (path: KeyPath) => number | undefined {
  let offsets: Map<string, number> | undefined;
  return (path) => {
    offsets ??= offsetsIn(text);
    for (let depth = path.length; depth > 0; depth--) {
      const offset = offsets.get(JSON.stringify(path.slice(0, depth)));
      if (offset !== undefined) return lineAt(text, offset);
    }
    return undefined;
  };
}

interface Collection {
  readonly path: KeyPath;
  readonly isMapping: boolean;
  children: number;
  /** The key of the value that comes next. */
  key: string;
}

function offsetsIn(text: string): Map<string, number> {
  const { parseEvents, getScalarValue, EVENT_ID }: typeof import("js-yaml") = require("js-yaml");
  const offsets = new Map<string, number>();
  const open: Collection[] = [];
  const note = (path: KeyPath, offset: number): void => {
    if (!offsets.has(JSON.stringify(path))) offsets.set(JSON.stringify(path), offset);
  };
  for (const event of parseEvents(text, {})) {
    if (event.type === EVENT_ID.POP) open.pop();
    if (event.type === EVENT_ID.POP || event.type === EVENT_ID.DOCUMENT) continue;
    const parent = open.at(-1);
    const index = parent ? parent.children++ : 0;
    if (parent?.isMapping && index % 2 === 0 && event.type === EVENT_ID.SCALAR)
      parent.key = getScalarValue(text, event);
    const path = parent ? [...parent.path, parent.isMapping ? parent.key : index] : [];
    if (event.type === EVENT_ID.SCALAR) {
      if (event.valueStart < 0) continue;
      note(path, event.valueStart);
      // An item of a list starts where its first key does.
      note(parent?.path ?? [], event.valueStart);
    } else if (event.type !== EVENT_ID.ALIAS) {
      open.push({ path, isMapping: event.type === EVENT_ID.MAPPING, children: 0, key: "" });
    }
  }
  return offsets;
}
