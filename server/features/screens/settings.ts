// Reads `screens:`. Whether its tools and fields exist is judged in findings.ts.
import { isObject, type JsonObject, type KeyPath, type Location, nearest, type Problem } from "../../base/index.js";
import type { Paging } from "../../openapi/index.js";
import type { Settings } from "../settings.js";
import type { Path } from "./types.js";

export const ROLES = ["list", "read", "create", "update", "replace", "delete"] as const;
const KEYS = [...ROLES, ..."label actions lists id title columns hidden rows total search paging".split(" ")];
const STYLES = ["page", "offset", "cursor"] as const;

/** What the owner says of one kind of record. `false` takes a guess away. */
export interface Correction {
  readonly name: string;
  readonly label?: string;
  readonly tools: Readonly<Partial<Record<(typeof ROLES)[number], string | false>>>;
  readonly actions: readonly string[];
  readonly lists: readonly string[];
  readonly id?: Path;
  readonly title?: Path;
  readonly columns?: readonly string[];
  readonly hidden?: readonly string[];
  readonly rows?: Path;
  readonly total?: Path;
  readonly search?: Path | false;
  readonly paging?: Paging | false;
  at(...keys: KeyPath): Location | undefined;
}

export const warning = (message: string, fix: string, at: Location | undefined): Problem => ({
  severity: "warning",
  message,
  fix,
  at,
});

export function nearestName(name: string, known: Iterable<string>): string {
  const meant = nearest(name, known);
  return meant ? `The nearest name is "${meant}".` : "Remove it.";
}

/** What cannot be read is left out, with a problem. */
export function readCorrections({ screens = [], placeInSettings }: Settings, problems: Problem[] = []): Correction[] {
  return screens.flatMap((given, index) => {
    const at = (...keys: KeyPath): Location | undefined =>
      index === 0 ? placeInSettings?.(["screens", ...keys]) : undefined;
    const example = "Write it as in: screens: { issues: { list: listIssues, title: subject } }";
    if (given !== undefined && given !== null && !isObject(given))
      problems.push(warning('"screens" must be a mapping from names to settings', example, at()));
    return Object.entries(isObject(given) ? given : {}).flatMap(([name, values]) => {
      const own = (...keys: KeyPath): Location | undefined => at(name, ...keys);
      if (isObject(values)) return [readCorrection(name, new Reader(values, `"screens.${name}"`, own, problems))];
      problems.push(warning(`"screens.${name}" must be a mapping of keys to values`, example, own()));
      return [];
    });
  });
}

function readCorrection(name: string, reader: Reader): Correction {
  reader.allow(KEYS);
  const tools = ROLES.map((role) => [role, !reader.isOff(role) && reader.text(role, "a tool's name, or false")]);
  return {
    name,
    label: reader.text("label", "text"),
    tools: Object.fromEntries(tools.filter(([, tool]) => tool !== undefined)),
    actions: reader.names("actions") ?? [],
    lists: reader.names("lists") ?? [],
    id: reader.path("id"),
    title: reader.path("title"),
    columns: reader.names("columns"),
    hidden: reader.names("hidden"),
    rows: reader.path("rows"),
    total: reader.path("total"),
    search: !reader.isOff("search") && reader.path("search"),
    paging: !reader.isOff("paging") && readPaging(reader),
    at: reader.at,
  };
}

function readPaging(outer: Reader): Paging | undefined {
  const expected = "false, or a mapping with one of page, offset and cursor, such as { page: p, size: per_page }";
  const reader = outer.mapping("paging", expected);
  if (!reader) return undefined;
  const [style, rival] = STYLES.filter((one) => reader.has(one));
  const extras = { page: ["first"], offset: [], cursor: ["next"] };
  reader.allow([...STYLES, "size", ...(style ? extras[style] : ["first", "next"])]);
  if (!style || rival) return outer.refuse("paging", expected);
  const [argument, size, next] = [reader.path(style), reader.path("size"), reader.path("next")];
  if (!argument) return undefined;
  if (style === "cursor") return { style, argument, size, next: next && { from: "reply", field: next } };
  if (style === "offset") return { style, argument, size };
  const first = reader.text("first", "0 or 1") ?? "1";
  return /^[01]$/.test(first) ? { style, argument, size, first: Number(first) } : reader.refuse("first", "0 or 1");
}

class Reader {
  readonly #values: JsonObject;
  readonly #place: string;
  readonly #problems: Problem[];
  readonly at: Correction["at"];

  constructor(values: JsonObject, place: string, at: Correction["at"], problems: Problem[]) {
    this.#values = values;
    this.#place = place;
    this.#problems = problems;
    this.at = at;
  }

  allow(keys: readonly string[]): void {
    for (const key of Object.keys(this.#values).filter((one) => !keys.includes(one.toLowerCase()))) {
      const fix = `The nearest key is "${nearest(key, keys)}".`;
      this.#problems.push(warning(`the key "${key}" of ${this.#place} has no effect`, fix, this.at(key)));
    }
  }

  has(key: string): boolean {
    return this.#value(key) !== undefined;
  }

  isOff(key: string): boolean {
    return /^(false|no|off|none)$/i.test(String(this.#value(key)));
  }

  text(key: string, expected: string): string | undefined {
    const value = this.#value(key);
    return value === undefined ? undefined : (textOf(value) ?? this.refuse(key, expected));
  }

  path(key: string): Path | undefined {
    return this.text(key, "a name, with dots between its steps")?.split(".");
  }

  /** A list, or one text with commas. */
  names(key: string): string[] | undefined {
    const value = this.#value(key);
    if (value === undefined) return undefined;
    const given: unknown[] = typeof value === "string" ? value.split(",").filter((one) => one.trim()) : [value].flat();
    const names = given.flatMap((one) => textOf(one) ?? []);
    return names.length === given.length ? names : this.refuse(key, "a list of names, such as [id, user.login]");
  }

  mapping(key: string, expected: string): Reader | undefined {
    const value = this.#value(key);
    if (value === undefined) return undefined;
    if (!isObject(value)) return this.refuse(key, expected);
    return new Reader(value, `"${key}" in ${this.#place}`, (...keys) => this.at(key, ...keys), this.#problems);
  }

  refuse(key: string, expected: string): undefined {
    const message = `"${key}" of ${this.#place} has no effect, as it cannot be read`;
    this.#problems.push(warning(message, `It must be ${expected}.`, this.at(key)));
    return undefined;
  }

  #value(key: string): unknown {
    return Object.entries(this.#values).find(([written]) => written.toLowerCase() === key)?.[1] ?? undefined;
  }
}

const textOf = (value: unknown): string | undefined =>
  typeof value === "string" || typeof value === "number" ? String(value).trim() || undefined : undefined;
