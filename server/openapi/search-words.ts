const FILLER = new Set(
  (
    "a about all an and any are as at be by can do does for from has have how in into is it its of on or please some " +
    "someone that the their there this to want was what which who with"
  ).split(" "),
);

/** Verbs that API authors and their users exchange freely. The first of each group stands for the rest. */
export const ALIKE = [
  "get list show read view see fetch retrieve display",
  "create add make new",
  "update edit change modify set",
  "delete remove erase drop",
  "search find query lookup",
].map((group) => group.split(" "));

export function wordsOf(text: string): string[] {
  const spaced = text
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/(\p{Ll})(\p{Lu}\p{Ll})/gu, "$1 $2");
  // Scripts without spaces are matched a character at a time.
  const words = spaced
    .toLowerCase()
    .match(
      /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{N}])+/gu,
    );
  return (words ?? []).filter((word) => !FILLER.has(word));
}

const QUOTED = /(?<![\p{L}\p{N}])(?:"[^"]*"|'[^']*'|“[^”]*”|‘[^’]*’)(?![\p{L}\p{N}])/gu;
const BETWEEN_STEPS = /[,;]|[.?!]\s|\b(?:and|then)\b/i;
const MAX_STEPS = 6;

/** The texts to search for: the whole request, and each of its steps if it has several. */
export function partsOf(request: string): string[] {
  // What is in quotes is a value, and says nothing of the operation.
  const bare = request.replace(QUOTED, " ");
  const whole = wordsOf(bare).length > 1 ? bare : request;
  const steps = whole.split(BETWEEN_STEPS).filter((step) => wordsOf(step).length > 0);
  return steps.length > 1 ? [whole, ...steps.slice(0, MAX_STEPS)] : [whole];
}
