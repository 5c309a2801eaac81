import { stemmer } from "stemmer";

const UNSPACED =
  "\\p{scx=Han}\\p{scx=Hiragana}\\p{scx=Katakana}\\p{sc=Hangul}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}";
/** A run of a script without spaces, a number with its separators, or a word. */
const TOKEN = new RegExp(
  `((?:(?=[\\p{L}\\p{M}])[${UNSPACED}])+)|\\d+(?:[.,]\\d+)+|(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}])+`,
  "gu",
);
const PLAIN_TOKEN = /\d+(?:[.,]\d+)+|[A-Za-z\d]+/g;
const LETTERS: Readonly<Record<string, string>> = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ı: "i", ς: "σ" };
const MOST_REMEMBERED = 100_000;

const STOP_WORDS = new Set(
  (
    "a an and are as at be been by can did do does for from had has have how i in is it its many much of on or s " +
    "that the their there these this to was we were what when where which who why will with you"
  )
    .split(" ")
    .map((word) => stemmer(word)),
);

const remembered = new Map<string, readonly string[]>();

function normalised(word: string): string {
  const plain = word
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase()
    .replace(/[ßæœøłđıς]/g, (letter) => LETTERS[letter] ?? "");
  // "1,200" is 1200, and "3.5" must stay one term that is not 35.
  if (/^\d/.test(plain))
    return plain
      .replace(/,(?=\d{3}(?!\d))/g, "")
      .replace(/[.,]/g, "·")
      .replace(/[^\p{L}\p{N}·]/gu, "")
      .slice(0, 60);
  return stemmer(plain.replace(/[^\p{L}\p{N}\p{M}]/gu, "").slice(0, 60));
}

/** A name from code, such as parseDate, is found whole and by its parts. */
function termsOfWord(word: string): readonly string[] {
  let terms = remembered.get(word);
  if (terms) return terms;
  const parts = word.split(/(?<=\p{Ll}{2})(?=\p{Lu})/u);
  terms = (parts.length > 1 ? [word, ...parts] : parts).map(normalised).filter(Boolean);
  if (remembered.size >= MOST_REMEMBERED) remembered.clear();
  // A copy, as a slice would keep its whole document in memory.
  remembered.set(
    Buffer.from(word).toString(),
    terms.map((term) => Buffer.from(term).toString()),
  );
  return terms;
}

/** Visits each term and its place. Scripts without spaces give each character and each pair. */
function scan(text: string, visit: (term: string, start: number, end: number) => void): void {
  for (const { 0: word, 1: unspaced, index } of text.matchAll(/[^\0-\x7f]/.test(text) ? TOKEN : PLAIN_TOKEN)) {
    if (!unspaced) {
      for (const term of termsOfWord(word)) visit(term, index, index + word.length);
      continue;
    }
    let previous = "";
    for (const { 0: written, index: offset } of unspaced.matchAll(/.[\p{M}\uff9e\uff9f\u1160-\u11ff]*/gu)) {
      const [char, start] = [written.normalize("NFKC").replace(/\s/g, ""), index + offset];
      if (previous) visit(previous + char, start - 1, start + written.length);
      visit(char, start, start + written.length);
      previous = char;
    }
  }
}

/** Without case, accents or English endings. They hold nothing that a query language could take for syntax. */
export function termsOf(text: string): string[] {
  const terms: string[] = [];
  scan(text, (term) => terms.push(term));
  return terms;
}

export function isStopWord(term: string): boolean {
  return STOP_WORDS.has(term);
}

/** A query's terms in order, without filler unless it is all that there is. */
export function queryTerms(query: string): string[] {
  const all = termsOf(query);
  const telling = all.filter((term) => !isStopWord(term));
  return telling.length > 0 ? telling : all;
}

export function matchRanges(text: string, query: string): [start: number, end: number][] {
  const wanted = new Set(queryTerms(query));
  const ranges: [number, number][] = [];
  scan(text, (term, start, end) => {
    const last = ranges.at(-1);
    if (!wanted.has(term)) return;
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else ranges.push([start, end]);
  });
  return ranges;
}
