// Applies overlays to a parsed document.
import {
  GptserveError,
  isObject,
  type JsonObject,
  type JsonPath,
  type JsonPathMatch,
  type KeyPath,
  type Location,
  messageOf,
  nearest,
  objectOf,
  type Problem,
} from "../base/index.js";
import { type Action, invalid, type OverlaySource, readActions } from "./overlay.js";
import { isUrl } from "./references.js";
import { own } from "./values.js";

/** Each `copy` can double a document. */
const MAX_ADDED_VALUES = 2_000_000;

export interface Overlaid {
  readonly root: JsonObject;
  readonly problems: readonly Problem[];
  /** For each `x-gptserve` of the result, where an overlay wrote its keys. */
  readonly origins: WeakMap<JsonObject, Map<string, () => Location>>;
}

/** An overlay that cannot be applied throws, since the document without it may offer what its owner meant to remove. */
export async function applyOverlays(document: JsonObject, overlays: readonly OverlaySource[]): Promise<Overlaid> {
  const problems: Problem[] = [];
  // YAML aliases share one object between places, and a change to one place must not reach the others.
  const editor = new Editor(overlays.length > 0 ? objectOf(copyOf(document)) : document);
  for (const overlay of overlays) {
    const before = overlay.isRemote ? localPathsIn(editor.root) : undefined;
    for (const action of await readActions(overlay, problems)) problems.push(...editor.apply(action));
    const added = before && [...localPathsIn(editor.root)].find((path) => !before.has(path));
    if (added) {
      throw new GptserveError("refused", `a remote overlay cannot refer to the file "${added}"`, {
        at: { file: overlay.location },
        fix: "Save the overlay beside your other sources, and name that copy.",
      });
    }
  }
  return { root: editor.root, problems, origins: editor.origins };
}

class Editor {
  readonly root: JsonObject;
  readonly origins: Overlaid["origins"] = new WeakMap();
  #added = 0;

  constructor(root: JsonObject) {
    this.root = root;
  }

  apply(action: Action): Problem[] {
    const { change, target } = action;
    // A query may select one node twice.
    const found = this.#select(action.select, action).map((match) => [JSON.stringify(match.path), match] as const);
    const matches = [...new Map(found).values()];
    if (matches.length === 0) {
      const message = `the target ${target} matches nothing`;
      return [{ severity: "warning", message, at: action.at("target"), fix: adviceOn(target, this.root) }];
    }
    if (change.kind === "remove") this.#remove(matches, action);
    else {
      const value = change.kind === "update" ? change.value : this.#copied(change.from, change.select, action);
      for (const match of matches) this.#update(match, value, action);
    }
    return [];
  }

  #select(select: JsonPath, action: Action): JsonPathMatch[] {
    try {
      return select(this.root);
    } catch (error) {
      throw invalid(`this action's query failed: ${messageOf(error)}`, action.at());
    }
  }

  #copied(from: string, select: JsonPath, action: Action): unknown {
    const [first, ...others] = this.#select(select, action);
    if (first && others.length === 0) return copyOf(first.value);
    const count = first ? others.length + 1 : "no";
    throw invalid(`${from} matches ${count} values`, action.at("copy"), '"copy" must select exactly one.');
  }

  #parentOf(path: KeyPath): JsonObject | unknown[] {
    const parent = path.slice(0, -1).reduce<unknown>((node, key) => own(node ?? {}, String(key)), this.root);
    return Array.isArray(parent) ? parent : objectOf(parent);
  }

  #remove(matches: readonly JsonPathMatch[], action: Action): void {
    // All parents are found first, and items go from the last, as each removal moves those after it.
    const places = matches.map(({ path }) => ({ parent: this.#parentOf(path), key: path.at(-1) }));
    const rank = (key: unknown): number => (typeof key === "number" ? key : -1);
    for (const { parent, key } of places.sort((a, b) => rank(b.key) - rank(a.key))) {
      if (key === undefined) throw invalid("the whole document cannot be removed", action.at("target"));
      if (Array.isArray(parent)) parent.splice(Number(key), 1);
      else delete parent[key];
    }
  }

  #update({ value: old, path }: JsonPathMatch, value: unknown, action: Action): void {
    const merged = this.#merged(old, Array.isArray(old) && !Array.isArray(value) ? [value] : value, path, [], action);
    if (merged !== old) put(this.#parentOf(path), String(path.at(-1)), merged);
  }

  /** Objects are merged and lists joined, both in place. Other values are replaced. */
  #merged(old: unknown, value: unknown, path: KeyPath, within: KeyPath, action: Action): unknown {
    if (++this.#added > MAX_ADDED_VALUES) {
      throw new GptserveError("limit", `overlays add over ${MAX_ADDED_VALUES} values`, { at: action.at() });
    }
    const isContainer = typeof old === "object" && old !== null;
    // As an empty key in YAML is.
    if (isContainer && value === null) return old;
    if (old !== undefined && old !== null && kindOf(old) !== kindOf(value)) {
      const reason = `${kindOf(value)} cannot be merged into ${kindOf(old)} at ${["$", ...path, ...within].join(".")}`;
      throw invalid(reason, action.at(action.change.kind, ...within), "Remove the old value in an earlier action.");
    }
    if (Array.isArray(value)) {
      const list = Array.isArray(old) ? old : [];
      for (const [index, item] of value.entries())
        list.push(this.#merged(undefined, item, path, [...within, index], action));
      return list;
    }
    if (!isObject(value)) return value;
    const object = objectOf(old);
    for (const [key, field] of Object.entries(value)) {
      put(object, key, this.#merged(own(object, key), field, path, [...within, key], action));
      if ((within.at(-1) ?? path.at(-1)) !== "x-gptserve") continue;
      const origins = this.origins.get(object) ?? new Map();
      this.origins.set(
        object,
        origins.set(key, () => action.at(action.change.kind, ...within, key)),
      );
    }
    return object;
  }
}

const kindOf = (value: unknown): string =>
  Array.isArray(value) ? "a list" : isObject(value) ? "an object" : "a plain value";

/** Assignment would take the key `__proto__` for the object's prototype. */
function put(object: object, key: string, value: unknown): void {
  Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf);
  return isObject(value)
    ? Object.fromEntries(Object.entries(value).map(([key, child]) => [key, copyOf(child)]))
    : value;
}

/** The files that a document has us read or run. */
function localPathsIn(root: JsonObject): Set<string> {
  const paths: unknown[] = [objectOf(root["x-gptserve"]).daemon];
  const nodes: object[] = [root];
  for (const node of nodes) {
    const ref = own(node, "$ref");
    if (typeof ref === "string" && !isUrl(ref)) paths.push(ref.split("#")[0]);
    for (const child of Object.values(node)) if (typeof child === "object" && child) nodes.push(child);
  }
  return new Set(paths.filter(Boolean).map(String));
}

/** Follows a target's leading names, to tell which is the first that the document lacks. */
function adviceOn(target: string, root: JsonObject): string {
  let node: unknown = root;
  for (const [, plain, , quoted] of target.slice(1).matchAll(/\.([\w-]+)|\[(["'])(.*?)\2\]/gy)) {
    const key = plain ?? quoted ?? "";
    if (!isObject(node)) break;
    const meant = Object.hasOwn(node, key) ? undefined : nearest(key, Object.keys(node));
    if (meant) return `The nearest name to "${key}" is "${meant}".`;
    node = own(node, key);
  }
  return "Correct or remove the action. A query does not follow $ref.";
}
