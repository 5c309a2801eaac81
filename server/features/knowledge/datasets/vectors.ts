import { GptserveError } from "../../../base/index.js";
import { type Embedder, floatsOf } from "../../../model/index.js";
import type { Database, Statement } from "../../../store/index.js";
import { encode, toUnit } from "./codes.js";
import { type DatasetRow, requireDataset } from "./datasets.js";
import { chunksOf, textHash } from "./documents.js";
import type { Chunk } from "./types.js";

const TEXTS_A_REQUEST = 64;
/** An ingest in another process may be about to use a new vector. */
const UNUSED_GRACE_MS = 3_600_000;

export function modelMismatch(dataset: DatasetRow, model: string, dimensions?: number): GptserveError | undefined {
  const fits = !dataset.model || (dataset.model === model && (!dimensions || dimensions === dataset.dimensions));
  if (fits) return undefined;
  const theirs = `${dataset.model} with ${dataset.dimensions} dimensions`;
  const ours = dimensions ? `${model} with ${dimensions}` : model;
  return new GptserveError(
    "refused",
    `the dataset "${dataset.id}" holds vectors of ${theirs}, which cannot be mixed with ${ours}`,
    {
      fix: "Set OPENAI_EMBEDDING_MODEL to the dataset's model, or ingest with --reembed.",
    },
  );
}

/** The stored vectors of these texts, by hash. */
export async function storedVectors(
  db: Database,
  { key }: DatasetRow,
  hashes: readonly string[],
): Promise<Map<string, Float32Array>> {
  // Padded to one length, so that one prepared statement serves all.
  const padded = Array.from({ length: TEXTS_A_REQUEST }, (_, index) => hashes[index] ?? "");
  const sql = `SELECT hash, vector FROM vectors WHERE dataset = ? AND hash IN (${padded.map(() => "?").join()})`;
  const rows = await db.query<{ hash: string; vector: Buffer }>(sql, key, ...padded);
  return new Map(rows.map(({ hash, vector }) => [hash, floatsOf(vector)]));
}

export function inBatches<Item>(items: readonly Item[]): Item[][] {
  return Array.from({ length: Math.ceil(items.length / TEXTS_A_REQUEST) }, (_, n) =>
    items.slice(n * TEXTS_A_REQUEST, (n + 1) * TEXTS_A_REQUEST),
  );
}

/** The first vectors fix the dataset's model. */
export async function storeVectors(
  db: Database,
  dataset: DatasetRow,
  model: string,
  vectors: ReadonlyMap<string, Float32Array>,
): Promise<void> {
  const sizes = new Set([...vectors.values()].map(({ length }) => length));
  for (const size of sizes) {
    await db.query(
      "UPDATE datasets SET model = ?, dimensions = ? WHERE key = ? AND model IS NULL",
      model,
      size,
      dataset.key,
    );
    const mismatch = modelMismatch(await requireDataset(db, dataset.id), model, size);
    if (mismatch) throw mismatch;
  }
  const sql = "INSERT INTO vectors (dataset, hash, created_at, vector) VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING";
  await db.batch(
    [...vectors].map(([hash, vector]): Statement => [sql, dataset.key, hash, Date.now(), Buffer.from(vector.buffer)]),
  );
}

/** A document's codes. Only text that has no vector yet is embedded, and each reply is kept at once. */
export async function codesFor(
  db: Database,
  dataset: DatasetRow,
  chunks: readonly Chunk[],
  embedder: Embedder,
  signal: AbortSignal,
): Promise<Buffer> {
  const codes: Buffer[] = [];
  for (const batch of inBatches(chunks)) {
    const hashes = batch.map(({ content }) => textHash(content));
    const known = await storedVectors(db, dataset, hashes);
    const missing = new Map(
      hashes.flatMap((hash, index) => (known.has(hash) ? [] : [[hash, batch[index]?.content ?? ""] as const])),
    );
    if (missing.size > 0) {
      const vectors = await embedder.embed([...missing.values()], signal);
      const made = new Map([...missing.keys()].map((hash, index) => [hash, toUnit(vectors[index] as Float32Array)]));
      await storeVectors(db, dataset, embedder.model, made);
      for (const [hash, vector] of made) known.set(hash, vector);
    }
    codes.push(Buffer.concat(hashes.map((hash) => encode(known.get(hash) as Float32Array))));
  }
  return Buffer.concat(codes);
}

/** The documents that were ingested without embeddings. */
export function withoutVectors(
  db: Database,
  { key }: DatasetRow,
): Promise<{ id: string; source: string; hash: string }[]> {
  return db.query("SELECT id, source, hash FROM documents WHERE dataset = ? AND codes IS NULL", key);
}

export async function addVectors(
  db: Database,
  dataset: DatasetRow,
  document: { id: string; hash: string },
  embedder: Embedder,
  signal: AbortSignal,
): Promise<void> {
  const codes = await codesFor(db, dataset, await chunksOf(db, document.id), embedder, signal);
  await db.batch([
    ["UPDATE datasets SET revision = revision + 1 WHERE key = ?", dataset.key],
    ["UPDATE documents SET codes = ? WHERE id = ? AND hash = ?", codes, document.id, document.hash],
  ]);
}

export function dropAllVectors(db: Database, { key }: DatasetRow): Promise<void> {
  return db.batch([
    ["UPDATE datasets SET model = NULL, dimensions = NULL, revision = revision + 1 WHERE key = ?", key],
    ["UPDATE documents SET codes = NULL WHERE dataset = ?", key],
    ["DELETE FROM vectors WHERE dataset = ?", key],
  ]);
}

export async function dropUnusedVectors(db: Database, { key }: DatasetRow): Promise<void> {
  const sql = `DELETE FROM vectors WHERE dataset = ? AND NOT EXISTS
    (SELECT 1 FROM chunks WHERE chunks.dataset = vectors.dataset AND chunks.hash = vectors.hash) AND created_at < ?`;
  await db.query(sql, key, Date.now() - UNUSED_GRACE_MS);
}
