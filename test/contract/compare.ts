import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { expect } from "vitest";
import { CHANGES, type Change } from "./changes.js";

type Entries = Record<string, unknown>;

const isObject = (value: unknown): value is Entries =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const show = (value: unknown) => JSON.stringify(value)?.slice(0, 600) ?? "nothing";
const covers = ({ at }: Change, place: string) =>
  new RegExp(`^${at.replace(/[^\w\s*]/g, "\\$&").replaceAll("*", ".*")}$`).test(place);

/** What `found` lacks or has otherwise. An object may gain keys; a list keeps its length and order. */
export function differences(recorded: unknown, found: unknown, place: string, changes = CHANGES): string[] {
  const change = changes.findLast((one) => covers(one, place));
  const wanted = change ? change.now : recorded;
  const sameKind = Array.isArray(wanted)
    ? Array.isArray(found) && found.length === wanted.length
    : isObject(wanted) && isObject(found);
  if (!sameKind) return isDeepStrictEqual(wanted, found) ? [] : [`${place}: was ${show(wanted)}, is ${show(found)}`];
  const others = changes.filter((one) => one !== change);
  return Object.entries(wanted as Entries).flatMap(([key, value]) =>
    differences(value, (found as Entries)[key], `${place} > ${key}`, others),
  );
}

/** `recorded`, with the keys that only `found` has. No recorded value is replaced. */
export function withAdditions(recorded: unknown, found: unknown): unknown {
  if (recorded === undefined) return found;
  if (Array.isArray(recorded) && Array.isArray(found) && recorded.length === found.length)
    return recorded.map((item, index) => withAdditions(item, found[index]));
  if (!isObject(recorded) || !isObject(found)) return recorded;
  const keys = Object.keys({ ...recorded, ...found });
  return Object.fromEntries(keys.map((key) => [key, withAdditions(recorded[key], found[key])]));
}

const pathOf = (name: string) => join(import.meta.dirname, "recorded", `${name}.json`);
export const readRecorded = (name: string) => JSON.parse(readFileSync(pathOf(name), "utf8"));

/** Holds `entries` against recorded/NAME.json. With CONTRACT=record, what is new is written there first. */
export function expectRecorded(name: string, entries: Entries): void {
  const found = JSON.parse(JSON.stringify(entries));
  if (process.env.CONTRACT === "record") {
    const all = withAdditions(existsSync(pathOf(name)) ? readRecorded(name) : {}, found) as Entries;
    const lines = Object.entries(all).map(([key, value]) => `${JSON.stringify(key)}: ${JSON.stringify(value)}`);
    writeFileSync(pathOf(name), `{\n${lines.join(",\n")}\n}\n`);
  }
  const hint = "Undo each difference, or list it with its reason in test/contract/changes.ts";
  expect(differences(readRecorded(name), found, name), hint).toEqual([]);
}

/** Names as keys, so that more may be added. */
export const setOf = (names: Iterable<string>) => Object.fromEntries([...names].sort().map((name) => [name, true]));
