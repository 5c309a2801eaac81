// What an owner wrote that would otherwise do nothing, in silence.
import { type Location, nearest, type Problem, portableName } from "../../base/index.js";
import type { Api } from "../../openapi/index.js";
import { OPTION_KEYS } from "../metadata.js";
import { displayName } from "../names.js";
import type { Program, Tool } from "../tool.js";
import { type Entry, labelsOf } from "./layers.js";
import { LABEL_KEYS, OPERATION_KEYS } from "./read.js";
import type { Layer } from "./types.js";

const KEYS = [...OPTION_KEYS, ...LABEL_KEYS, ...OPERATION_KEYS];
/** The keys that only a `.gpt` tool reads. */
const OF_GPT_TOOLS = /^(?:param\..+|requestedEnvVars|package\.json|requirements\.txt|go\.mod)$/i;

const isAmong = (key: string, keys: readonly string[]): boolean =>
  keys.some((known) => known.toLowerCase() === key.toLowerCase());
const warning = (message: string, at: Location, fix: string): Problem => ({ severity: "warning", message, at, fix });

export function unknownKeys(layer: Layer, place: string, otherKeys: readonly string[] = []): Problem[] {
  return Object.keys(layer.values)
    .filter((key) => !isAmong(key, KEYS) && !otherKeys.includes(key))
    .map((key) => {
      const fix = `The nearest key is "${nearest(key, [...KEYS, ...otherKeys])}".`;
      return warning(`the key "${key}" of ${place} has no effect`, layer.at(key), fix);
    });
}

/** A document's `name` or `description` would be that of each of its operations. */
export function labelsAtRoot({ metadata }: Api, root: Layer): Problem[] {
  return Object.keys(metadata)
    .filter((key) => isAmong(key, LABEL_KEYS))
    .map((key) => warning(`"${key}" has no effect in the root's x-gptserve`, root.at(key), "Put it on an operation."));
}

/** Judges `tools:`, `hide` and `defaults`, which can be done only once every source is loaded. */
export function curationWarnings({ tools, broken = [] }: Program, entries: readonly Entry[]): Problem[] {
  const steps = tools.flatMap(({ links }) => links.steps?.map(({ tool }) => tool) ?? []);
  const all = [...tools, ...broken, ...steps];
  const named = entries.length > 0 ? namesIn(all, entries) : [];
  const mentions = [...tools, ...steps].flatMap((tool) =>
    tool.kind === "operation" ? (tool.curation?.mentions ?? []) : [],
  );
  const settled = new Set(mentions.filter(({ fault }) => !fault).map(({ id }) => id));
  const faults = mentions.flatMap(({ id, fault }) => (fault && !settled.has(id) && settled.add(id) ? [fault] : []));
  return [...entries.flatMap((entry) => entryWarnings(entry, named)), ...faults];
}

interface Named {
  readonly name: string;
  readonly source: string;
  readonly takesCuration: boolean;
}

/** Every name that an entry may use. An operation that a source's `only` leaves out is still known. */
function namesIn(tools: readonly Tool[], entries: readonly Entry[]): Named[] {
  const apis = new Set(tools.flatMap((tool) => (tool.kind === "operation" ? [tool.api] : [])));
  return [
    ...tools.flatMap((tool) =>
      [displayName(tool), labelsOf(tool, entries).name ?? []]
        .flat()
        .map((name) => ({ name, source: tool.source, takesCuration: tool.kind === "operation" })),
    ),
    ...[...apis].flatMap(({ operations, location }) =>
      operations.map(({ id }) => ({ name: id, source: location, takesCuration: true })),
    ),
  ];
}

function entryWarnings(entry: Entry, named: readonly Named[]): Problem[] {
  const place = `"${entry.id}" under "tools"`;
  const keys = Object.keys(entry.values);
  const matched = named.filter(({ name, source }) => entry.matches(name, source));
  const isForGpt = matched.length === 0 || matched.some(({ takesCuration }) => !takesCuration);
  const found = unknownKeys(entry, place, isForGpt ? keys.filter((key) => OF_GPT_TOOLS.test(key)) : []);
  if (matched.length === 0) {
    const meant = nearest(entry.id, new Set(named.map(({ name }) => portableName(name))));
    const fix = meant ? `The nearest name is "${meant}".` : "Remove it.";
    return [warning(`${place} matches no tool`, entry.at(""), fix), ...found];
  }
  if (matched.some(({ takesCuration }) => takesCuration)) return found;
  const fix = "Change the tool itself, or serve a .gpt tool in its place that calls it.";
  const misplaced = keys.filter((key) => isAmong(key, OPERATION_KEYS));
  const message = (key: string): string => `"${key}" applies only to OpenAPI operations, and ${place} matches none`;
  return [...found, ...misplaced.map((key) => warning(message(key), entry.at(key), fix))];
}
