import { chunkTerms } from "./documents.js";
import { byScore, type ChunkRow, chunkRows, type Hit } from "./hits.js";
import { keywordIndex } from "./keyword-index.js";
import type { DatasetRow, KnowledgeDatabase } from "./schema.js";
import { isStopWord, queryTerms } from "./terms.js";

const K1 = 1.2;
const B = 0.75;
/** What two of the query's words side by side add, as a share of the commoner one's weight. */
const PAIR_WEIGHT = 0.5;
const MOST_TERMS = 64;
/** How many entries of the index one query may have ranked. Commoner words count only when the candidates are scored. */
const INDEX_BUDGET = 8000;

/** The engine ranks by the rarest words; its candidates are then scored by BM25 on all words, and on pairs of them. */
export async function searchKeywords(
  db: KnowledgeDatabase,
  dataset: DatasetRow,
  query: string,
  limit: number,
): Promise<Hit[]> {
  const index = keywordIndex(db, dataset.key);
  const wanted = queryTerms(query).slice(0, MOST_TERMS);
  const counts = new Map<string, number>();
  for (const term of new Set(wanted)) counts.set(term, await index.count(term, INDEX_BUDGET + 1));
  const rarestFirst = [...counts].filter(([, count]) => count > 0).sort((a, b) => a[1] - b[1]);
  let spent = 0;
  const affordable = rarestFirst.filter(([, count]) => {
    spent += count;
    return spent <= INDEX_BUDGET;
  });
  const best = (entries: typeof rarestFirst, joiner: "any" | "all"): Promise<number[]> | number[] =>
    entries.length > 0
      ? index.best(
          entries.map(([term]) => term),
          joiner,
          limit,
        )
      : [];
  const ids = new Set(await best(affordable, "any"));
  const common = rarestFirst.slice(affordable.length);
  if (ids.size < limit) for (const id of await best(common, "all")) ids.add(id);
  if (ids.size < limit && common.length > 1) for (const id of await best(common.slice(0, 1), "any")) ids.add(id);
  const found =
    ids.size > 0
      ? await chunkRows(db)
          .select("chunks.id")
          .where("chunks.id", "in", [...ids])
          .execute()
      : [];
  // In the engine's order, which settles ties.
  const byId = new Map(found.map((row) => [row.id, row]));
  const rows = [...ids].flatMap((id) => byId.get(id) ?? []);
  const weights = new Map(
    rarestFirst.map(([term, counted]) => {
      const count = counted > INDEX_BUDGET ? Math.max(counted, dataset.chunks / 3) : counted;
      return [term, Math.log(1 + Math.max(dataset.chunks - count + 0.5, 0.5) / (count + 0.5))];
    }),
  );
  return score(rows, weights, wanted).sort(byScore).slice(0, limit);
}

/** Scores are shares of the most that the query could get. */
function score(rows: readonly ChunkRow[], single: ReadonlyMap<string, number>, wanted: readonly string[]): Hit[] {
  const weights = new Map(single);
  for (const [index, term] of wanted.entries()) {
    const next = wanted[index + 1];
    if (next) weights.set(`${term} ${next}`, PAIR_WEIGHT * Math.min(single.get(term) ?? 0, single.get(next) ?? 0));
  }
  const most = [...weights.values()].reduce((sum, weight) => sum + weight * (K1 + 1), 0);
  const texts = rows.map((row) => chunkTerms(row.source, { ...JSON.parse(row.place), content: row.content }));
  const usualLength = texts.reduce((sum, terms) => sum + terms.length, 0) / texts.length;
  return rows.map(({ document, position }, index) => {
    const terms = texts[index] ?? [];
    const counts = new Map<string, number>();
    let previous = "";
    for (const term of terms) {
      if (single.has(term))
        for (const key of [term, `${previous} ${term}`]) counts.set(key, (counts.get(key) ?? 0) + 1);
      if (!isStopWord(term)) previous = term;
    }
    const damping = K1 * (1 - B + (B * terms.length) / usualLength);
    const total = [...counts].reduce(
      (sum, [key, count]) => sum + ((weights.get(key) ?? 0) * count * (K1 + 1)) / (count + damping),
      0,
    );
    return { document, position, score: total / most };
  });
}
