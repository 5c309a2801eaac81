import { floatsOf } from "../../../model/index.js";
import type { Database } from "../../../store/index.js";
import { codeLength, dot, scorer } from "./codes.js";
import type { DatasetRow } from "./datasets.js";
import { byScore, type Hit } from "./hits.js";

/** How many chunks are compared exactly. A dataset with no more than this is searched exactly. */
const CANDIDATES = 300;

type Codes = readonly { readonly id: string; readonly codes: Buffer }[];

/** Scans the codes in memory, and compares the best by their whole vectors. */
export class VectorSearch {
  readonly #cache = new Map<string, { version: string; codes: Codes }>();

  async search(db: Database, dataset: DatasetRow, query: Float32Array, limit: number): Promise<Hit[]> {
    const sql = `SELECT vector FROM chunks JOIN vectors ON vectors.dataset = chunks.dataset AND vectors.hash = chunks.hash
      WHERE document = ? AND position = ?`;
    const hits: Hit[] = [];
    for (const hit of bestCodes(await this.#codes(db, dataset), query, Math.max(CANDIDATES, 3 * limit))) {
      const [row] = await db.query<{ vector: Buffer }>(sql, hit.document, hit.position);
      if (row) hits.push({ ...hit, score: dot(query, floatsOf(row.vector)) });
    }
    return hits
      .filter(({ score }) => score > 0)
      .sort(byScore)
      .slice(0, limit);
  }

  async #codes(db: Database, { id, key, revision }: DatasetRow): Promise<Codes> {
    const version = `${key} ${revision}`;
    const cached = this.#cache.get(id);
    if (cached?.version === version) return cached.codes;
    const codes = await db.query<Codes[number]>(
      "SELECT id, codes FROM documents WHERE dataset = ? AND codes IS NOT NULL",
      key,
    );
    this.#cache.set(id, { version, codes });
    return codes;
  }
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
