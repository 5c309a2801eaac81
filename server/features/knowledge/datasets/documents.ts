import { basename, extname } from "node:path";
import { GptserveError, hashOf, shorten } from "../../../base/index.js";
import type { Query } from "../../../store/index.js";
import { inBatches } from "./batches.js";
import { nextRevision } from "./datasets.js";
import { keywordIndex } from "./keyword-index.js";
import type { DatasetRow, DocumentRow, KnowledgeDatabase } from "./schema.js";
import { termsOf } from "./terms.js";
import type { Chunk, KnowledgeFile } from "./types.js";

export interface NewDocument {
  readonly source: string;
  readonly title?: string;
  readonly mediaType: string;
  readonly bytes: Buffer;
  readonly chunks: readonly Chunk[];
  /** Its chunks' vectors in short form, when it has them. */
  readonly codes?: Buffer;
}

const COLUMNS = ["id", "source", "title", "media_type", "size", "hash", "chunks"] as const;

export function documentId(dataset: DatasetRow, source: string): string {
  return hashOf(`${dataset.id}\n${source}`, 16);
}

export function describeFile({ id, source, title, media_type, size, chunks }: DocumentRow): KnowledgeFile {
  return { id, name: basename(source), source, title: title ?? undefined, mediaType: media_type, size, chunks };
}

/** What a chunk is found by: also the file's name and the headings above it. */
export function chunkTerms(source: string, { heading = "", content }: Pick<Chunk, "heading" | "content">): string[] {
  return termsOf(`${basename(source, extname(source))}\n${heading}\n${content}`);
}

export function textHash(content: string): string {
  return hashOf(content, 32);
}

export function documentsIn(db: KnowledgeDatabase, { key }: DatasetRow): Promise<DocumentRow[]> {
  return db.selectFrom("documents").select(COLUMNS).where("dataset", "=", key).orderBy("source").execute();
}

export function findDocument(db: KnowledgeDatabase, { key }: DatasetRow, id: string): Promise<DocumentRow | undefined> {
  return db.selectFrom("documents").select(COLUMNS).where("id", "=", id).where("dataset", "=", key).executeTakeFirst();
}

export function noSuchFile(dataset: DatasetRow, name: string): GptserveError {
  return new GptserveError("not_found", `the dataset "${dataset.id}" has no "${shorten(name, 200)}"`);
}

export async function chunksOf(
  db: KnowledgeDatabase,
  document: string,
  [first, last] = [0, 2 ** 31 - 1],
): Promise<Chunk[]> {
  const rows = await db
    .selectFrom("chunks")
    .select(["content", "place"])
    .where((eb) => eb("document", "=", document).and(eb.between("position", first, last)))
    .orderBy("position")
    .execute();
  return rows.map(({ content, place }) => ({ ...JSON.parse(place), content }));
}

export async function originalOf(db: KnowledgeDatabase, document: string): Promise<Buffer> {
  const row = await db.selectFrom("originals").select("content").where("document", "=", document).executeTakeFirst();
  return row?.content ?? Buffer.alloc(0);
}

export function removal(db: KnowledgeDatabase, dataset: DatasetRow, id: string): Query[] {
  const count = db.selectFrom("documents").select("documents.chunks").where("documents.id", "=", id);
  return [
    nextRevision(db, dataset),
    db
      .updateTable("datasets")
      .set("chunks", (eb) => eb("chunks", "-", eb.fn.coalesce(count, eb.lit(0))))
      .where("key", "=", dataset.key),
    keywordIndex(db, dataset.key).remove(id),
    db.deleteFrom("chunks").where("document", "=", id),
    db.deleteFrom("originals").where("document", "=", id),
    db.deleteFrom("documents").where("id", "=", id),
  ];
}

/** One transaction, so that a file is whole or absent whatever happens. */
export function saveDocument(
  db: KnowledgeDatabase,
  dataset: DatasetRow,
  { source, title, mediaType, bytes, chunks, codes }: NewDocument,
): Promise<void> {
  const { key } = dataset;
  const id = documentId(dataset, source);
  const index = keywordIndex(db, key);
  const owner = { dataset: key, document: id };
  const about = {
    source,
    title,
    media_type: mediaType,
    size: bytes.length,
    hash: hashOf(bytes),
    chunks: chunks.length,
  };
  const rows = chunks.map(({ content, ...place }, position) => ({
    ...owner,
    position,
    hash: textHash(content),
    place: JSON.stringify(place),
    content,
  }));
  return db.batch([
    ...removal(db, dataset, id),
    db.insertInto("documents").values({ id, dataset: key, ...about, codes }),
    db.insertInto("originals").values({ ...owner, content: bytes }),
    ...inBatches(rows).map((batch) => db.insertInto("chunks").values(batch)),
    ...inBatches([...chunks.entries()]).map((batch) =>
      index.add(
        id,
        batch.map(([position, chunk]) => [position, chunkTerms(source, chunk)]),
      ),
    ),
    db
      .updateTable("datasets")
      .set("chunks", (eb) => eb("chunks", "+", chunks.length))
      .where("key", "=", key),
  ]);
}
