import { pathToFileURL } from "node:url";
import { isObject, type JsonObject, pointerOf } from "../../base/index.js";
import { isUrl, refOf } from "../references.js";
import type { Source } from "../syntax.js";
import { own, textOf } from "../values.js";

/** An object of the document, and the address that its references start from. */
interface Place {
  readonly value: object;
  readonly base: string;
  readonly key: string;
  readonly parent?: Place;
}

/**
 * Rewrites the references that name a part of this document by its `$self`, an `$id` or an `$anchor` as the plain
 * pointers that the rest of the code follows. Others stay as they are.
 */
export function resolveIdentifiers(root: JsonObject, { location, text }: Source): void {
  if (!/^3\.[1-9]/.test(textOf(root.openapi)) || !/\$(?:self|id|anchor|dynamicAnchor)\b/.test(text)) return;
  const file = isUrl(location) ? location : pathToFileURL(location).href;
  const places = placesIn(root, addressOf(textOf(root.$self), file) ?? file);
  const named = new Map<string, Place>();
  for (const place of places) {
    const anchors = ["$anchor", "$dynamicAnchor"].map((key) => textOf(own(place.value, key))).filter(Boolean);
    // The first object that has a base is the one that set it.
    for (const name of [place.base, ...anchors.map((anchor) => `${place.base}#${anchor}`)]) {
      if (!named.has(name)) named.set(name, place);
    }
  }
  for (const { value, base } of places) {
    const ref = refOf(value);
    if (ref === undefined || !isObject(value)) continue;
    const [written = "", fragment = ""] = ref.split(/#(.*)/s);
    const address = addressOf(written, base);
    const isAnchor = fragment !== "" && !fragment.startsWith("/");
    const target = address && named.get(isAnchor ? `${address}#${fragment}` : address);
    if (!target) continue;
    // Below an `$id`, "#/components/…" should start at that schema, but real documents mean their root.
    if (!written && !isAnchor && fragment && own(target.value, fragment.split("/")[1] ?? "") === undefined) continue;
    value.$ref = `#${pointerOf(keysOf(target))}${isAnchor ? "" : fragment}`;
  }
}

function addressOf(written: string, base: string): string | undefined {
  if (!written) return base;
  return URL.canParse(written, base) ? new URL(written, base).href.split("#")[0] : undefined;
}

/** Outer objects first, and each once, as YAML aliases can make circles. */
function placesIn(root: JsonObject, base: string): Place[] {
  const places = new Map<object, Place>([[root, { value: root, base, key: "" }]]);
  for (const parent of places.values()) {
    for (const [key, value] of Object.entries(parent.value)) {
      if (typeof value !== "object" || value === null || places.has(value)) continue;
      places.set(value, { value, key, parent, base: addressOf(textOf(own(value, "$id")), parent.base) ?? parent.base });
    }
  }
  return [...places.values()];
}

function keysOf(place: Place): string[] {
  const keys: string[] = [];
  for (let step = place; step.parent; step = step.parent) keys.push(step.key);
  return keys.reverse();
}
