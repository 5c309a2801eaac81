import type { Fields } from "../../kit/host/result.js";
import { pretty } from "../format.js";

/** The entries of `next` that differ from `known`; undefined if there are none. */
export function changesOf(known: Fields, next: Fields): Fields | undefined {
  const changed = Object.entries(next).filter(
    ([key, value]) => value !== known[key] && pretty(value) !== pretty(known[key]),
  );
  return changed.length > 0 ? Object.fromEntries(changed) : undefined;
}
