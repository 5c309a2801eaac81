import { readdir } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { displayPath, GptserveError, globMatcher, isGlob, type Location, nearest } from "../base/index.js";
import type { Reference } from "../language/index.js";
import { BUILTIN_UNIT, findBuiltin, unknownBuiltin } from "./builtins.js";
import { entryKind, fileAt } from "./files.js";
import { formerNames } from "./names.js";
import { isRemote, isUrl } from "./remote/address.js";
import type { Unit, Unlinked } from "./tool.js";
import type { Units } from "./units.js";

export interface Resolved {
  readonly unit: Unit;
  readonly tools: readonly Unlinked[];
}

const indexes = new WeakMap<Unit, Map<string, Unlinked>>();

function named(unit: Unit, name: string): Unlinked | undefined {
  const index =
    indexes.get(unit) ??
    new Map([
      ...unit.tools.flatMap((entry) => formerNames(entry.tool).map((former) => [former.toLowerCase(), entry] as const)),
      ...unit.tools.map((entry) => [entry.tool.name.toLowerCase(), entry] as const),
    ]);
  indexes.set(unit, index);
  return index.get(name.toLowerCase());
}

/** Finds what a reference in `from` means. */
export async function resolveReference(
  reference: Reference,
  from: Unit,
  at: Location,
  units: Units,
): Promise<Resolved> {
  const local =
    from.format === "gpt" && (named(from, reference.subject) ?? (!reference.selector && named(from, reference.target)));
  if (local) return { unit: from, tools: [local] };
  const builtin = findBuiltin(reference.subject);
  if (builtin) return { unit: BUILTIN_UNIT, tools: [builtin] };
  const coded = units.functionUnit(reference.subject, from);
  if (coded) return { unit: coded, tools: coded.tools };
  const path = await locate(reference.target, from, at, units);
  const file = path && (isUrl(path) ? path : await fileAt(path));
  if (!file) throw await missingSource(reference, path, from, at);
  const unit = await units.get(file);
  return { unit, tools: select(unit, reference.selector, at) };
}

/** The tools that `selector` picks. Without one: a `.gpt` file's first tool, or all of a document's operations. */
export function select(unit: Unit, selector: string | undefined, at?: Location): readonly Unlinked[] {
  if (!selector) return unit.format === "openapi" || unit.format === "arazzo" ? unit.tools : unit.tools.slice(0, 1);
  const exact = named(unit, selector);
  if (exact) return [exact];
  const matches = globMatcher(selector);
  const found = isGlob(selector)
    ? unit.tools.filter(({ tool }) => tool.name && [tool.name, ...formerNames(tool)].some(matches))
    : [];
  if (found.length > 0) return found;
  throw new GptserveError("not_found", `${displayPath(unit.location)} has no tool "${selector}"`, {
    at,
    fix: suggestion(selector, namesOf(unit)),
  });
}

async function locate(target: string, from: Unit, at: Location, units: Units): Promise<string | undefined> {
  try {
    return remapped(target) ?? (await units.remotes.locate(target, from.location));
  } catch (error) {
    if (!(error instanceof GptserveError) || error.at) throw error;
    throw new GptserveError(error.code, error.reason, { at, fix: error.fix, cause: error });
  }
}

function remapped(target: string): string | undefined {
  if (target.startsWith(".")) return undefined;
  for (const pair of process.env.GPTSCRIPT_TOOL_REMAP?.split(",") ?? []) {
    const [prefix, path] = pair.split(/=(.*)/s, 2);
    if (prefix && path !== undefined && target.startsWith(prefix)) return resolve(path + target.slice(prefix.length));
  }
  return undefined;
}

function namesOf(unit: Unit): string[] {
  return unit.tools.flatMap(({ tool }) => tool.name || []);
}

function suggestion(name: string, candidates: readonly string[]): string {
  const meant = nearest(name, candidates);
  return meant ? `The nearest name is "${meant}".` : "Define it, or correct the name.";
}

async function missingSource(
  { target }: Reference,
  path: string | undefined,
  from: Unit,
  at: Location,
): Promise<GptserveError> {
  if (target.startsWith("sys.")) return unknownBuiltin(target, at);
  if (!path) {
    const fix = isRemote(target)
      ? "Check the URL: it must lead to the file itself, not to a web page."
      : suggestion(target, namesOf(from));
    return new GptserveError("not_found", `there is no tool or file "${target.split("?")[0]}"`, { at, fix });
  }
  if ((await entryKind(path)) === "folder") {
    const fix = "Name a file in it.";
    return new GptserveError("not_found", `the folder "${target}" holds neither agent.gpt nor tool.gpt`, { at, fix });
  }
  const prefix = target.slice(0, target.lastIndexOf("/") + 1);
  const files = (await readdir(dirname(path)).catch(() => [])).map((name) => prefix + name);
  const fix = suggestion(target, [...namesOf(from), ...files]);
  return new GptserveError("not_found", `there is no tool or file "${target}"`, { at, fix });
}
