// Reads an OpenAPI Overlay, 1.0 or 1.1.
import {
  compileJsonPath,
  GptserveError,
  isObject,
  type JsonObject,
  type JsonPath,
  type KeyPath,
  type Location,
  nearest,
  type Problem,
  toProblem,
  yamlLines,
} from "../base/index.js";
import { hasRootKey, parseDocument, type Source } from "./syntax.js";
import { textOf } from "./values.js";

const ROOT_KEYS = ["overlay", "info", "extends", "actions"];
const ACTION_KEYS = ["target", "description", "update", "remove", "copy"];

export interface OverlaySource extends Source {
  /** It came from the web or a repository, and so may not lead to this machine's files. */
  readonly isRemote?: boolean;
}

export interface Action {
  readonly target: string;
  readonly select: JsonPath;
  readonly change:
    | { readonly kind: "remove" }
    | { readonly kind: "update"; readonly value: unknown }
    | { readonly kind: "copy"; readonly from: string; readonly select: JsonPath };
  at(...keys: KeyPath): Location;
}

/** Even when the rest of it is broken. */
export function looksLikeOverlay(text: string): boolean {
  return (
    /overlay["']?\s*:\s*["']?\d/.test(text) && hasRootKey(text, ["overlay"]) && hasRootKey(text, ["actions", "extends"])
  );
}

/** The document that an overlay is for. A broken overlay still names it, so that it is not served unchanged. */
export async function extendedBy(source: Source): Promise<{ target: string; at: Location } | undefined> {
  const written = /^[ \t]{0,4}["']?extends["']?[ \t]*:[ \t]*["']?([^\s"',]*)/m.exec(source.text);
  const root = await parseDocument(source).catch(() => ({ extends: written?.[1] }));
  const target = isObject(root) && textOf(root.extends);
  const line = written ? source.text.slice(0, written.index).split("\n").length : undefined;
  return target ? { target, at: { file: source.location, line } } : undefined;
}

export async function readActions(source: Source, problems: Problem[]): Promise<Action[]> {
  const root = await parseDocument(source);
  const lineOf = yamlLines(source.text);
  const at = (...keys: KeyPath): Location => ({ file: source.location, line: lineOf(keys) ?? 1 });
  if (!isObject(root) || root.overlay === undefined) {
    throw invalid("this is not an OpenAPI Overlay", at(), 'One starts with "overlay: 1.1.0".');
  }
  const version = textOf(root.overlay);
  if (!/^1(?:\.|$)/.test(version))
    throw invalid(`Overlay ${version} is not supported`, at("overlay"), "Use 1.0 or 1.1.");
  problems.push(...unknownKeys(root, ROOT_KEYS, at));
  if (!Array.isArray(root.actions)) {
    throw invalid('an overlay needs a list of "actions"', at("actions"), 'Start each action with "- target:".');
  }
  return root.actions.flatMap(
    (action, index) => readAction(action, (...keys) => at("actions", index, ...keys), problems) ?? [],
  );
}

function readAction(action: unknown, at: Action["at"], problems: Problem[]): Action | undefined {
  if (!isObject(action) || typeof action.target !== "string") {
    throw invalid('this action has no "target"', at(), "Give a JSONPath query, such as $.paths['/pets'].get.");
  }
  problems.push(...unknownKeys(action, ACTION_KEYS, at));
  const query = (key: string): JsonPath => {
    try {
      return compileJsonPath(String(action[key]));
    } catch (error) {
      const { message, fix } = toProblem(error);
      throw invalid(message, at(key), fix);
    }
  };
  const common = { target: action.target, select: query("target"), at };
  const remove = String(action.remove ?? false).toLowerCase();
  if (remove === "true") return { ...common, change: { kind: "remove" } };
  if (remove !== "false") throw invalid(`"remove" cannot be "${action.remove}"`, at("remove"), "Write true or false.");
  if (action.copy !== undefined && action.update !== undefined) {
    throw invalid('this action has both "copy" and "update"', at("copy"), "Make two actions of it.");
  }
  if (action.copy !== undefined) {
    return { ...common, change: { kind: "copy", from: String(action.copy), select: query("copy") } };
  }
  if (action.update !== undefined) return { ...common, change: { kind: "update", value: action.update } };
  const fix = 'Give it "update", "copy" or "remove: true".';
  problems.push({ severity: "warning", message: "this action changes nothing", at: at(), fix });
  return undefined;
}

function unknownKeys(object: JsonObject, known: readonly string[], at: Action["at"]): Problem[] {
  return Object.keys(object)
    .filter((key) => !known.includes(key) && !key.startsWith("x-"))
    .map((key) => ({
      severity: "warning",
      message: `the key "${key}" of an overlay has no effect`,
      at: at(key),
      fix: `The nearest key is "${nearest(key, known)}".`,
    }));
}

export function invalid(reason: string, at: Location, fix?: string): GptserveError {
  return new GptserveError("invalid", reason, { at, fix });
}
