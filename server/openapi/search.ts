import { inputsOf } from "./links/reading.js";
import type { ArgumentPath } from "./links/types.js";
import { ALIKE, partsOf, wordsOf } from "./search-words.js";
import type { Operation } from "./types.js";

/** An operation as it is served. */
export interface Searchable {
  readonly operation: Operation;
  readonly name: string;
  readonly summary: string;
  readonly description: string;
  hides(argument: ArgumentPath): boolean;
  /** For each id that it takes, the operations that supply it, best first, as indexes into the list. */
  readonly lookUps: readonly { readonly required: boolean; readonly suppliers: readonly number[] }[];
}

/** The operations that a request in everyday words needs, best first, as indexes into the list. */
export type OperationSearch = (query: string) => number[];

type Scores = Map<number, number>;

const BY_METHOD: Readonly<Record<string, string>> = {
  GET: "get",
  POST: "create",
  PUT: "update",
  PATCH: "update",
  DELETE: "delete",
};
const BOOSTS = { name: 2, summary: 3, route: 1, description: 0.5, arguments: 0.5 };
const MAX_QUERY = 500;
/** A list of all countries or time zones says nothing of an operation. */
const MAX_VALUES = 20;
/** How many of the best matches bring in their look-ups. */
const LEADERS = 5;
/** A look-up's share of the score of the operation that needs it, less for each later choice and for an optional id. */
const SHARE = { first: 0.8, later: 0.7, optional: 0.7 };

/** BM25 over each operation's words. Its libraries load only when a search is made. */
export async function indexOperations(entries: readonly Searchable[]): Promise<OperationSearch> {
  const [{ default: MiniSearch }, { stemmer }] = await Promise.all([import("minisearch"), import("stemmer")]);
  const canonical = new Map(
    ALIKE.flatMap((group) => group.map((word) => [stemmer(word), stemmer(group[0] ?? "")] as const)),
  );
  const termOf = (word: string): string => {
    const stem = stemmer(word);
    return canonical.get(stem) ?? stem;
  };
  const index = new MiniSearch({ fields: Object.keys(BOOSTS), tokenize: wordsOf, processTerm: termOf });
  await index.addAllAsync(
    entries.map((entry, id) => ({ id, ...textsOf(entry) })),
    { chunkSize: 100 },
  );
  const headlines = entries.map(({ name, summary }) => new Set(wordsOf(summary || name).map(termOf)));

  const match = (text: string): Scores => {
    // A prefix catches short forms, such as "config".
    const found = index.search(text, { boost: BOOSTS, prefix: (term) => term.length > 2 });
    return new Map(
      found.map(({ id, score, terms }) => {
        // Of operations that match alike, the one whose summary says least beyond the request is the plain one.
        const headline = headlines[id] ?? new Set();
        const covered = terms.filter((term) => headline.has(term)).length / Math.max(headline.size, 1);
        return [id, score * (0.5 + covered) * (entries[id]?.operation.deprecated ? 0.5 : 1)];
      }),
    );
  };
  return (query) => bestFirst(withLookUps(merged(partsOf(query.slice(0, MAX_QUERY)).map(match)), entries));
}

function textsOf({ operation, name, summary, description, hides }: Searchable): Record<keyof typeof BOOSTS, string> {
  const { method, path, tags } = operation;
  const inputs = inputsOf(operation).filter((input) => !hides(input.path));
  const words = inputs.flatMap(({ name, place, shape: { item } }) => [
    ...(place === "path" ? [] : [name]),
    ...(item.values.length <= MAX_VALUES ? item.values : []),
  ]);
  const route = `${BY_METHOD[method] ?? ""} ${path.replace(/\{[^}]*\}/g, "")} ${tags.join(" ")}`;
  return { name, summary, route, description, arguments: words.join(" ") };
}

const bestFirst = (scores: Scores): number[] => [...scores].sort((a, b) => b[1] - a[1]).map(([id]) => id);

/** Scales each part's scores to its own best, so that a step with common words is not drowned by one with rare ones. */
function merged(parts: readonly Scores[]): Scores {
  const all: Scores = new Map();
  const tops = parts.map((scores) => [...scores.values()].reduce((a, b) => Math.max(a, b), 0));
  const top = Math.max(...tops);
  for (const [at, scores] of parts.entries()) {
    const scale = Math.sqrt((tops[at] ?? top) * top);
    for (const [id, score] of scores) all.set(id, Math.max(all.get(id) ?? 0, Math.sqrt(score / scale)));
  }
  return all;
}

/** People name things, and operations take ids: so the best matches bring in the operations that find those ids. */
function withLookUps(matches: Scores, entries: readonly Searchable[]): Scores {
  const scores = new Map(matches);
  for (const leader of bestFirst(matches).slice(0, LEADERS)) {
    const score = matches.get(leader) ?? 0;
    for (const { required, suppliers } of entries[leader]?.lookUps ?? []) {
      for (const [place, id] of suppliers.entries()) {
        const share = score * SHARE.first * SHARE.later ** place * (required ? 1 : SHARE.optional);
        // Its own words count too, but never lift it above the operation that it serves.
        const lifted = Math.min(share + (matches.get(id) ?? 0) / 2, score * 0.99);
        scores.set(id, Math.max(scores.get(id) ?? 0, lifted));
      }
    }
  }
  return scores;
}
