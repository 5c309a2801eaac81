import { type Fields, getAt, isFields, isSame, type Path } from "./values.js";

export type PatchStep =
  | { readonly op: "add" | "replace"; readonly path: string; readonly value: unknown }
  | { readonly op: "remove"; readonly path: string };

function differences(before: Fields, after: Fields): { key: string; old: unknown; now: unknown }[] {
  return Object.keys({ ...before, ...after })
    .map((key) => ({ key, old: getAt(before, [key]), now: getAt(after, [key]) }))
    .filter(({ old, now }) => !isSame(old, now));
}

/** The JSON Merge Patch (RFC 7396) from one to the other. A field that is gone is null, and a list goes whole. */
export function mergePatchOf(before: Fields, after: Fields): Fields {
  return Object.fromEntries(
    differences(before, after).map(({ key, old, now }) => [
      key,
      isFields(old) && isFields(now) ? mergePatchOf(old, now) : (now ?? null),
    ]),
  );
}

/** The JSON Patch (RFC 6902) from one to the other. A list goes whole, since its indexes may have moved meanwhile. */
export function jsonPatchOf(before: unknown, after: unknown): PatchStep[] {
  return isSame(before, after) ? [] : stepsAt([], before, after);
}

function stepsAt(keys: Path, before: unknown, after: unknown): PatchStep[] {
  if (isFields(before) && isFields(after))
    return differences(before, after).flatMap(({ key, old, now }) => stepsAt([...keys, key], old, now));
  const path = keys.map((key) => `/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
  return [
    after === undefined ? { op: "remove", path } : { op: before === undefined ? "add" : "replace", path, value: after },
  ];
}
