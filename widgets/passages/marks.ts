export type Range = readonly [start: number, end: number];

const WORD = /[\p{L}\p{M}\p{N}]+/gu;

function folded(word: string): string {
  return word.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

function isRange(value: unknown): value is Range {
  return Array.isArray(value) && Number.isInteger(value[0]) && Number.isInteger(value[1]) && value[0] < value[1];
}

/** The server's ranges, in order. Without them, as in a host that withholds `_meta`, those of the query's words. */
export function rangesIn(text: string, given: unknown, query: string): Range[] {
  if (Array.isArray(given)) return given.filter(isRange).sort((a, b) => a[0] - b[0]);
  const words = new Set(query.match(WORD)?.map(folded));
  return [...text.matchAll(WORD)]
    .filter(([word]) => words.has(folded(word)))
    .map(({ 0: word, index }) => [index, index + word.length]);
}

/** About `length` characters, where most matches are, cut between words if there are any. */
export function excerptOf(text: string, ranges: readonly Range[], length: number): Range {
  if (text.length <= length) return [0, text.length];
  const lead = Math.floor(length / 5);
  const starts = ranges.slice(0, 200).map(([start]) => start);
  const scores = starts.map((from) => starts.filter((start) => start >= from && start < from + length - lead).length);
  const best = starts[scores.indexOf(Math.max(...scores))] ?? 0;
  const from = Math.max(0, Math.min(best - lead, text.length - length));
  const toGap = (at: number): number => at + Math.max(0, text.slice(at, at + 20).search(/\s|$/));
  return [from && Math.min(toGap(from), best), toGap(from + length)];
}
