import { basename, extname } from "node:path";
import { GptserveError, hashOf, shorten } from "../../../base/index.js";
import type { Database, Statement } from "../../../store/index.js";
import type { DatasetRow } from "./datasets.js";
import { keywordIndex } from "./keyword-index.js";
import { termsOf } from "./terms.js";
import type { Chunk, KnowledgeFile } from "./types.js";

export interface DocumentRow {
  readonly id: string;
  readonly source: string;
  readonly title: string | null;
  readonly media_type: string;
  readonly size: number;
  readonly hash: string;
  readonly chunks: number;
}

export interface NewDocument {
  readonly source: string;
  readonly title?: string;
  readonly mediaType: string;
  readonly bytes: Buffer;
  readonly chunks: readonly Chunk[];
  /** Its chunks' vectors in short form, when it has them. */
  readonly codes?: Buffer;
}

const COLUMNS = "id, source, title, media_type, size, hash, chunks";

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

export function documentsIn(db: Database, { key }: DatasetRow): Promise<DocumentRow[]> {
  return db.query(`SELECT ${COLUMNS} FROM documents WHERE dataset = ? ORDER BY source`, key);
}

export async function findDocument(db: Database, { key }: DatasetRow, id: string): Promise<DocumentRow | undefined> {
  return (await db.query<DocumentRow>(`SELECT ${COLUMNS} FROM documents WHERE id = ? AND dataset = ?`, id, key))[0];
}

export function noSuchFile(dataset: DatasetRow, name: string): GptserveError {
  return new GptserveError("not_found", `the dataset "${dataset.id}" has no "${shorten(name, 200)}"`);
}

export async function chunksOf(db: Database, document: string, [first, last] = [0, 2 ** 31 - 1]): Promise<Chunk[]> {
  const sql = "SELECT content, place FROM chunks WHERE document = ? AND position BETWEEN ? AND ? ORDER BY position";
  const rows = await db.query<{ content: string; place: string }>(sql, document, first, last);
  return rows.map(({ content, place }) => ({ ...JSON.parse(place), content }));
}

export async function originalOf(db: Database, document: string): Promise<Buffer> {
  const [row] = await db.query<{ content: Buffer }>("SELECT content FROM originals WHERE document = ?", document);
  return row?.content ?? Buffer.alloc(0);
}

export function removal(db: Database, { key }: DatasetRow, id: string): Statement[] {
  const count = "COALESCE((SELECT chunks FROM documents WHERE id = ?), 0)";
  return [
    // First, as locking the dataset's row makes two writers of one document take turns.
    ["UPDATE datasets SET revision = revision + 1 WHERE key = ?", key],
    [`UPDATE datasets SET chunks = chunks - ${count} WHERE key = ?`, id, key],
    ...keywordIndex(db, key).remove(id),
    ["DELETE FROM chunks WHERE document = ?", id],
    ["DELETE FROM originals WHERE document = ?", id],
    ["DELETE FROM documents WHERE id = ?", id],
  ];
}

/** One transaction, so that a file is whole or absent whatever happens. */
export function saveDocument(
  db: Database,
  dataset: DatasetRow,
  { source, title, mediaType, bytes, chunks, codes }: NewDocument,
): Promise<void> {
  const { key } = dataset;
  const id = documentId(dataset, source);
  const index = keywordIndex(db, key);
  const insert = `INSERT INTO documents (dataset, ${COLUMNS}, codes) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`;
  const insertChunk =
    "INSERT INTO chunks (dataset, document, position, hash, place, content) VALUES (?, ?, ?, ?, ?, ?)";
  return db.batch([
    ...removal(db, dataset, id),
    [insert, key, id, source, title ?? null, mediaType, bytes.length, hashOf(bytes), chunks.length, codes ?? null],
    ["INSERT INTO originals (document, dataset, content) VALUES (?, ?, ?)", id, key, bytes],
    ...chunks.flatMap(({ content, ...place }, position): Statement[] => [
      [insertChunk, key, id, position, textHash(content), JSON.stringify(place), content],
      index.add(chunkTerms(source, { ...place, content })),
    ]),
    ["UPDATE datasets SET chunks = chunks + ? WHERE key = ?", chunks.length, key],
  ]);
}
