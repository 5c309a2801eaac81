import type { Operation } from "./types.js";

/** The operations that fit a request in everyday words, best first, as indexes into the list. */
export type OperationSearch = (query: string) => number[];

const FILLER = new Set(
  (
    "a about all an and any are as at be by can do does for from has have how in into is it its of on or please some " +
    "someone that the their there this to want was what which who with"
  ).split(" "),
);

/** Words that API authors and their users exchange freely. The first of each group stands for the rest. */
const ALIKE = [
  "get list show read view see fetch retrieve display",
  "create add make new",
  "update edit change modify set",
  "delete remove erase drop",
  "search find query lookup",
  "authenticated my me mine current",
].map((group) => group.split(" "));

const BY_METHOD: Readonly<Record<string, string>> = {
  GET: "get",
  POST: "create",
  PUT: "update",
  PATCH: "update",
  DELETE: "delete",
};

function wordsOf(text: string): string[] {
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

/** BM25 over each operation's words. Its libraries load only when a search is made. */
export async function indexOperations(operations: readonly Operation[]): Promise<OperationSearch> {
  const [{ default: MiniSearch }, { stemmer }] = await Promise.all([import("minisearch"), import("stemmer")]);
  const canonical = new Map(
    ALIKE.flatMap((group) => group.map((word) => [stemmer(word), stemmer(group[0] ?? "")] as const)),
  );
  const termOf = (word: string): string => canonical.get(stemmer(word)) ?? stemmer(word);
  const index = new MiniSearch({
    fields: ["name", "summary", "route", "description"],
    tokenize: wordsOf,
    processTerm: termOf,
  });
  const documents = operations.map(({ id: name, summary, method, path, tags, description }, id) => {
    const route = `${BY_METHOD[method] ?? ""} ${path.replace(/\{[^}]*\}/g, "")} ${tags.join(" ")}`;
    return { id, name, summary, route, description };
  });
  index.addAll(documents);
  const headlines = operations.map(({ id, summary }) => new Set(wordsOf(summary || id).map(termOf)));
  return (query) => {
    const found = index.search(query.slice(0, 500), {
      boost: { name: 2, summary: 3, route: 1, description: 0.5 },
      // Catches short forms such as "repo" and "org".
      prefix: (term) => term.length > 2,
    });
    const scored = found.map(({ id, score, terms }): [id: number, score: number] => {
      // Of operations that match alike, the one whose summary says least beyond the request is the plain one.
      const headline = headlines[id] as Set<string>;
      const covered = terms.filter((term) => headline.has(term)).length / Math.max(headline.size, 1);
      return [id, score * (0.5 + covered) * (operations[id]?.deprecated ? 0.5 : 1)];
    });
    return scored.sort((a, b) => b[1] - a[1]).map(([id]) => id);
  };
}
