import { GptserveError } from "../../../base/index.js";
import { type Embedder, floatsOf } from "../../../model/index.js";
import { inBatches } from "./batches.js";
import { encode, toUnit } from "./codes.js";
import { nextRevision, requireDataset } from "./datasets.js";
import { chunksOf, textHash } from "./documents.js";
import type { DatasetRow, KnowledgeDatabase } from "./schema.js";
import type { Chunk } from "./types.js";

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
  db: KnowledgeDatabase,
  { key }: DatasetRow,
  hashes: readonly string[],
): Promise<Map<string, Float32Array>> {
  const vectors = db.selectFrom("vectors").select(["hash", "vector"]).where("dataset", "=", key);
  const rows = await vectors.where("hash", "in", hashes).execute();
  return new Map(rows.map(({ hash, vector }) => [hash, floatsOf(vector)]));
}

/** The first vectors fix the dataset's model. */
export async function storeVectors(
  db: KnowledgeDatabase,
  dataset: DatasetRow,
  model: string,
  vectors: ReadonlyMap<string, Float32Array>,
): Promise<void> {
  const sizes = new Set([...vectors.values()].map(({ length }) => length));
  for (const size of sizes) {
    const unset = db.updateTable("datasets").where("key", "=", dataset.key).where("model", "is", null);
    await unset.set({ model, dimensions: size }).execute();
    const mismatch = modelMismatch(await requireDataset(db, dataset.id), model, size);
    if (mismatch) throw mismatch;
  }
  const common = { dataset: dataset.key, created_at: Date.now() };
  const rows = [...vectors].map(([hash, { buffer }]) => ({ ...common, hash, vector: Buffer.from(buffer) }));
  const insert = db.insertInto("vectors").onConflict((conflict) => conflict.doNothing());
  await db.batch(inBatches(rows).map((batch) => insert.values(batch)));
}

/** A document's codes. Only text that has no vector yet is embedded, and each reply is kept at once. */
export async function codesFor(
  db: KnowledgeDatabase,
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
  db: KnowledgeDatabase,
  { key }: DatasetRow,
): Promise<{ id: string; source: string; hash: string }[]> {
  const documents = db.selectFrom("documents").select(["id", "source", "hash"]).where("dataset", "=", key);
  return documents.where("codes", "is", null).execute();
}

export async function addVectors(
  db: KnowledgeDatabase,
  dataset: DatasetRow,
  document: { id: string; hash: string },
  embedder: Embedder,
  signal: AbortSignal,
): Promise<void> {
  const codes = await codesFor(db, dataset, await chunksOf(db, document.id), embedder, signal);
  await db.batch([
    nextRevision(db, dataset),
    db.updateTable("documents").set({ codes }).where("id", "=", document.id).where("hash", "=", document.hash),
  ]);
}

export function dropAllVectors(db: KnowledgeDatabase, dataset: DatasetRow): Promise<void> {
  return db.batch([
    nextRevision(db, dataset),
    db.updateTable("datasets").set({ model: null, dimensions: null }).where("key", "=", dataset.key),
    db.updateTable("documents").set({ codes: null }).where("dataset", "=", dataset.key),
    db.deleteFrom("vectors").where("dataset", "=", dataset.key),
  ]);
}

export async function dropUnusedVectors(db: KnowledgeDatabase, { key }: DatasetRow): Promise<void> {
  const chunks = db.selectFrom("chunks").select("chunks.id").where("chunks.dataset", "=", key);
  await db
    .deleteFrom("vectors")
    .where("dataset", "=", key)
    .where(({ not, exists, ref }) => not(exists(chunks.where("chunks.hash", "=", ref("vectors.hash")))))
    .where("created_at", "<", Date.now() - UNUSED_GRACE_MS)
    .execute();
}
