import { type JsonObject, objectOf } from "../../base/index.js";
import { isToken } from "../values.js";
import { checkKeys, METHODS } from "./keys.js";
import type { Omissions } from "./omissions.js";

/** An operation where the document has it, not yet read. */
export interface Entry {
  readonly path: string;
  /** As it is sent. */
  readonly method: string;
  /** The way to it from the root. */
  readonly keys: readonly string[];
  readonly item: JsonObject;
  readonly definition: JsonObject;
}

/** Follows a reference to an object. What is none has been reported, and gives nothing. */
type ObjectAt = (keys: readonly string[], value: unknown) => Promise<JsonObject | undefined>;

/** The operations that a caller can send, in the document's order. The others go to `omissions`. */
export async function entriesOf(root: JsonObject, objectAt: ObjectAt, omissions: Omissions): Promise<Entry[]> {
  for (const key of ["webhooks", "x-webhooks"]) {
    for (const name of Object.keys(objectOf(root[key]))) omissions.at([key, name])("webhook", `"${name}"`);
  }
  const entries: Entry[] = [];
  for (const [path, value] of Object.entries((await objectAt(["paths"], root.paths ?? {})) ?? {})) {
    const item = path.startsWith("x-") ? undefined : await objectAt(["paths", path], value ?? {});
    if (!item) continue;
    checkKeys(item, "path", (key) => omissions.at(["paths", path, key]));
    for (const [method, keys, written] of operationsOf(item, ["paths", path])) {
      const leaveOut = omissions.at(keys);
      if (!isToken(method) || method === "CONNECT") {
        leaveOut("method", `${JSON.stringify(method)} ${path}`);
        continue;
      }
      const definition = await objectAt(keys, written);
      if (!definition) continue;
      checkKeys(definition, "operation", () => leaveOut);
      for (const name of Object.keys(objectOf(definition.callbacks))) leaveOut("callback", `"${name}"`);
      entries.push({ path, method, keys, item, definition });
    }
  }
  return entries;
}

/** A path item's operations: those of the fixed methods, then 3.2's others, whose letter case is the document's. */
export function operationsOf(item: JsonObject, keys: readonly string[] = []): [string, string[], unknown][] {
  const found: [method: string, keys: string[], definition: unknown][] = [];
  for (const [key, value] of Object.entries(item)) {
    if (METHODS.has(key.trim().toLowerCase())) found.push([key.trim().toUpperCase(), [...keys, key], value]);
  }
  for (const [key, value] of Object.entries(objectOf(item.additionalOperations))) {
    found.push([key.trim(), [...keys, "additionalOperations", key], value]);
  }
  return found;
}
