import { floatsOf } from "../../../model/index.js";
import { inBatches } from "./batches.js";
import { codeLength, dot, scorer } from "./codes.js";
import { byScore, type Hit, passageId } from "./hits.js";
import type { DatasetRow, KnowledgeDatabase } from "./schema.js";

/** How many chunks are compared exactly. A dataset with no more than this is searched exactly. */
const CANDIDATES = 300;

type Codes = readonly { readonly id: string; readonly codes: Buffer }[];

/** Scans the codes in memory, and compares the best by their whole vectors. */
export class VectorSearch {
  readonly #cache = new Map<string, { version: string; codes: Codes }>();

  async search(db: KnowledgeDatabase, dataset: DatasetRow, query: Float32Array, limit: number): Promise<Hit[]> {
    const candidates = bestCodes(await this.#codes(db, dataset), query, Math.max(CANDIDATES, 3 * limit));
    const scores = new Map<string, number>();
    for (const batch of inBatches(candidates))
      for (const row of await vectorsAt(db, batch)) scores.set(passageId(row), dot(query, floatsOf(row.vector)));
    return candidates
      .map((hit) => ({ ...hit, score: scores.get(passageId(hit)) ?? 0 }))
      .filter(({ score }) => score > 0)
      .sort(byScore)
      .slice(0, limit);
  }

  async #codes(db: KnowledgeDatabase, { id, key, revision }: DatasetRow): Promise<Codes> {
    const version = `${key} ${revision}`;
    const cached = this.#cache.get(id);
    if (cached?.version === version) return cached.codes;
    const codes = await db
      .selectFrom("documents")
      .select(["id", "codes"])
      .where("dataset", "=", key)
      .where("codes", "is not", null)
      .$narrowType<{ codes: Buffer }>()
      .execute();
    this.#cache.set(id, { version, codes });
    return codes;
  }
}

function vectorsAt(db: KnowledgeDatabase, hits: readonly Hit[]): Promise<(Omit<Hit, "score"> & { vector: Buffer })[]> {
  return db
    .selectFrom("chunks")
    .innerJoin("vectors", (join) =>
      join.onRef("vectors.dataset", "=", "chunks.dataset").onRef("vectors.hash", "=", "chunks.hash"),
    )
    .select(["document", "position", "vector"])
    .where((eb) => eb.or(hits.map(({ document, position }) => eb.and({ document, position }))))
    .execute();
}

function bestCodes(documents: Codes, query: Float32Array, count: number): Hit[] {
  const [scoreAt, length] = [scorer(query), codeLength(query.length)];
  let best: Hit[] = [];
  let floor = -Infinity;
  for (const { id: document, codes } of documents) {
    for (let position = 0; position * length < codes.length; position++) {
      const score = scoreAt(codes, position * length);
      if (score <= floor || best.push({ document, position, score }) < 2 * count) continue;
      best = best.sort(byScore).slice(0, count);
      floor = best.at(-1)?.score ?? floor;
    }
  }
  return best.sort(byScore).slice(0, count);
}
