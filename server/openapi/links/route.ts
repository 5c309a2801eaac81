import { PLACEHOLDER } from "../parameters.js";
import { nounOf, wordsOfName } from "./names.js";
import type { Role } from "./types.js";

/** A fixed part of a path with the placeholders after it: "/repos/{owner}/{repo}" is one step. */
export interface Step {
  readonly word: string;
  readonly placeholders: readonly string[];
  /** The path up to the word, without placeholders' names. */
  readonly key: string;
}

export interface Route {
  /** Never empty. */
  readonly steps: readonly Step[];
  readonly last: Step;
  /** What the path itself says is done, as "/users.list", "/getUser" and "/jobs/{id}:cancel" do. */
  readonly verb: Role | "action" | undefined;
  /** The verb has more words, as "findByStatus" has. */
  readonly isQualified: boolean;
}

const VERBS = new Map(
  Object.entries({
    list: "list",
    search: "search find query lookup",
    read: "get info show retrieve describe",
    create: "create add",
    update: "update edit modify set",
    delete: "delete remove destroy",
  }).flatMap(([role, verbs]) => verbs.split(" ").map((verb) => [verb, role as Role] as const)),
);

const FORMAT = /\.(json|xml|ya?ml|csv|html?|txt|php|aspx?|\{format\})$/i;
const PREFIX = /^(|api|apis|rest|rpc|v?\d.*)$/i;

interface Segment {
  readonly word: string;
  readonly placeholders: string[];
}

export function routeOf(path: string): Route {
  const { address, called } = splitCall((path.split(/[?#]/)[0] ?? "").replace(/\/+$/, "").replace(FORMAT, ""));
  const segments = segmentsOf(address);
  const [before, last] = [segments.at(-2), segments.at(-1)];
  const words = wordsOfName(called ?? (last?.placeholders.length === 0 ? last.word : ""));
  const role = VERBS.get(words[0] ?? "");
  const end = words.findIndex((word) => /^(by|with|for)$/.test(word));
  const object = words.slice(1, end === -1 ? undefined : end).filter((word) => word !== "all");
  if (called !== undefined && last?.word === "search")
    return route([...segments, { word: called, placeholders: [] }], "search");
  if (called !== undefined) return route(segments, role && object.length === 0 ? role : "action", end !== -1);
  if (!role)
    return route(segments, before?.word === "search" && last?.placeholders.length === 0 ? "search" : undefined);
  const rest = segments.slice(0, -1);
  if (object.length > 0) {
    // Under a record, "update-branch" is done to that record.
    if (before?.placeholders.length) return route(segments, undefined);
    return route([...rest, { word: nounOf(object.join(" ")), placeholders: [] }], role, end !== -1);
  }
  if (before && !PREFIX.test(before.word)) return route(rest, role, end !== -1);
  return route(segments, role === "search" ? role : undefined);
}

/** Takes a method's name off the end of "/chat.postMessage" or "/jobs/{id}:cancel". */
function splitCall(path: string): { address: string; called?: string } {
  const start = path.lastIndexOf("/") + 1;
  const tail = path.slice(start);
  const called = /[.:]([a-z]\w*)$/i.exec(tail)?.[1];
  const owner = tail.slice(0, -(called?.length ?? 0) - 1);
  if (called === undefined || owner === "") return { address: path };
  return { address: path.slice(0, start) + (owner.includes("{") ? owner : owner.replaceAll(".", "/")), called };
}

function segmentsOf(path: string): Segment[] {
  const segments: Segment[] = [];
  for (const text of path.split("/").filter(Boolean)) {
    const placeholders = Array.from(text.matchAll(PLACEHOLDER), ([, name = ""]) => name);
    // OData puts a key in brackets, as in "People('{id}')".
    const word = text.split(/[({]/)[0] ?? "";
    const previous = segments.at(-1);
    if (word || !previous) segments.push({ word, placeholders });
    else previous.placeholders.push(...placeholders);
  }
  return segments;
}

function route(segments: readonly Segment[], verb: Route["verb"], isQualified = false): Route {
  let prefix = "";
  const steps = segments.map(({ word, placeholders }): Step => {
    const step = { word, placeholders, key: `${prefix}/${word}` };
    prefix = recordKey(step);
    return step;
  });
  const last = steps.at(-1) ?? { word: "", placeholders: [], key: "/" };
  return { steps: steps.length > 0 ? steps : [last], last, verb, isQualified };
}

/** The path up to the end of a step. */
export const recordKey = ({ key, placeholders }: Step): string => key + "/{}".repeat(placeholders.length);
