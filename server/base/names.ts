import { createHash } from "node:crypto";
import { distance } from "fastest-levenshtein";

/** The candidate most like `name`, ignoring case, if one is within `tolerance` edits. */
export function nearest(name: string, candidates: Iterable<string>, tolerance = Infinity): string | undefined {
  const wanted = name.slice(0, 200).toLowerCase();
  let best: string | undefined;
  let least = tolerance + 1;
  for (const candidate of candidates) {
    const edits = distance(wanted, candidate.toLowerCase());
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}

export function isGlob(pattern: string): boolean {
  return /[*?|]/.test(pattern);
}

/** Matches whole names, ignoring case: `*` is any text, `?` one character, and `|` joins patterns. */
export function globMatcher(pattern: string): (name: string) => boolean {
  const choices = pattern.split("|").map((choice) => choice.trim().toLowerCase());
  return (name) => choices.some((choice) => matches(choice, name.toLowerCase()));
}

// Not a regular expression: models choose some patterns, and many stars would make one backtrack for ever.
function matches(pattern: string, name: string): boolean {
  let [p, n, star, resume] = [0, 0, -1, 0];
  while (n < name.length) {
    if (pattern[p] === "*") [star, resume] = [p++, n];
    else if (pattern[p] === "?" || pattern[p] === name[n]) [p, n] = [p + 1, n + 1];
    else if (star === -1) return false;
    else [p, n] = [star + 1, ++resume];
  }
  while (pattern[p] === "*") p++;
  return p === pattern.length;
}

/** The first `length` hex digits of the SHA-256 of `content`. */
export function hashOf(content: string | Uint8Array, length = 64): string {
  return createHash("sha256").update(content).digest("hex").slice(0, length);
}

/** `name` made to fit `[A-Za-z0-9_-]{1,64}`, which every host and model accepts. */
export function portableName(name: string): string {
  const plain = name.replace(/[^A-Za-z0-9_-]+/g, "_") || "_";
  return plain.length <= 64 ? plain : `${plain.slice(0, 55)}_${hashOf(name, 8)}`;
}
