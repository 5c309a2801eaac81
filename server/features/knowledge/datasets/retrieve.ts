import { GptserveError, messageOf } from "../../../base/index.js";
import type { Embedder } from "../../../model/index.js";
import { toUnit } from "./codes.js";
import { byScore, type Hit, passageAt, passageId } from "./hits.js";
import { searchKeywords } from "./keyword-search.js";
import type { DatasetRow, KnowledgeDatabase } from "./schema.js";
import type { Passage, RetrieveOptions } from "./types.js";
import { VectorSearch } from "./vector-search.js";
import { modelMismatch } from "./vectors.js";

const LEAST_CANDIDATES = 50;
const MOST_PASSAGES = 1000;
const LONGEST_QUERY = 8000;
/** Reciprocal rank fusion's constant. A low one keeps the best of either ranking near the top. */
const RANK_OFFSET = 10;

/** Keyword ranking, fused with vector ranking where a dataset has vectors. */
export class Retriever {
  readonly #embedder: Embedder | undefined;
  readonly #vectors = new VectorSearch();

  constructor(embedder: Embedder | undefined) {
    this.#embedder = embedder;
  }

  async retrieve(
    db: KnowledgeDatabase,
    datasets: readonly DatasetRow[],
    query: string,
    options: RetrieveOptions,
  ): Promise<Passage[]> {
    const { topK = 10 } = options;
    if (!Number.isInteger(topK) || topK < 1 || topK > MOST_PASSAGES) {
      throw new GptserveError("invalid", `the number of passages must be from 1 to ${MOST_PASSAGES}`);
    }
    if (!query.trim() || query.length > LONGEST_QUERY)
      throw new GptserveError("invalid", `the query must have 1 to ${LONGEST_QUERY} characters`);
    const limit = Math.max(LEAST_CANDIDATES, topK);
    const vector = await this.#embed(datasets, query, options);
    const found: (Hit & { dataset: DatasetRow })[] = [];
    for (const dataset of datasets) {
      const rankings = [await searchKeywords(db, dataset, query, limit)];
      if (vector && dataset.model) rankings.push(await this.#vectors.search(db, dataset, vector, limit));
      found.push(...fuse(rankings).map((hit) => ({ ...hit, dataset })));
    }
    const passages: Passage[] = [];
    for (const hit of found.sort(byScore).slice(0, topK))
      passages.push(...[(await passageAt(db, hit.dataset, hit)) ?? []].flat());
    return passages;
  }

  /** Without the query's vector, keywords still answer, and the caller is told. */
  async #embed(
    datasets: readonly DatasetRow[],
    query: string,
    { signal, onWarning }: RetrieveOptions,
  ): Promise<Float32Array | undefined> {
    const model = datasets.find((dataset) => dataset.model)?.model;
    const embedder = this.#embedder;
    if (!model) return undefined;
    if (!embedder)
      return void onWarning?.(`only keywords were matched; set OPENAI_EMBEDDING_MODEL=${model} to match meaning too`);
    const refuseMixing = (dimensions?: number): void => {
      const [mismatch] = datasets.flatMap((dataset) => modelMismatch(dataset, embedder.model, dimensions) ?? []);
      if (mismatch) throw mismatch;
    };
    refuseMixing();
    const [vector] = await embedder.embed([query], signal ?? new AbortController().signal).catch((error: unknown) => {
      signal?.throwIfAborted();
      onWarning?.(`only keywords were matched, because ${messageOf(error)}`);
      return [];
    });
    refuseMixing(vector?.length);
    return vector && toUnit(vector);
  }
}

function fuse(rankings: readonly Hit[][]): Hit[] {
  if (rankings.length === 1) return rankings.flat();
  const fused = new Map<string, Hit>();
  for (const ranking of rankings) {
    for (const [rank, hit] of ranking.entries()) {
      const share = RANK_OFFSET / (RANK_OFFSET + rank) / rankings.length;
      fused.set(passageId(hit), { ...hit, score: share + (fused.get(passageId(hit))?.score ?? 0) });
    }
  }
  return [...fused.values()];
}
