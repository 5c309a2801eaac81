import { basename } from "node:path";
import type { SelectQueryBuilder } from "kysely";
import type { DatasetRow, KnowledgeDatabase, KnowledgeTables } from "./schema.js";
import type { Chunk, Passage } from "./types.js";

export interface Hit {
  readonly document: string;
  readonly position: number;
  readonly score: number;
}

export interface ChunkRow {
  readonly document: string;
  readonly position: number;
  readonly content: string;
  readonly place: string;
  readonly source: string;
  readonly title: string | null;
}

export function chunkRows(
  db: KnowledgeDatabase,
): SelectQueryBuilder<KnowledgeTables, "chunks" | "documents", ChunkRow> {
  return db
    .selectFrom("chunks")
    .innerJoin("documents", "documents.id", "document")
    .select(["document", "position", "content", "place", "source", "title"]);
}

export function passageId({ document, position }: Pick<Hit, "document" | "position">): string {
  return `${document}-${position}`;
}

/** Undefined if the document was removed meanwhile. */
export async function passageAt(
  db: KnowledgeDatabase,
  dataset: DatasetRow,
  { document, position, score }: Hit,
): Promise<Passage | undefined> {
  const row = await chunkRows(db)
    .where((eb) => eb.and({ document, position, "documents.dataset": dataset.key }))
    .executeTakeFirst();
  if (!row) return undefined;
  const { page, heading, row: tableRow } = JSON.parse(row.place) as Chunk;
  const file = {
    dataset: dataset.id,
    fileId: document,
    filename: basename(row.source),
    source: row.source,
    title: row.title ?? undefined,
  };
  return {
    id: passageId(row),
    content: row.content.trim(),
    metadata: { ...file, page, heading, row: tableRow },
    similarity_score: Number(score.toFixed(4)),
  };
}

export const byScore = (a: { score: number }, b: { score: number }): number => b.score - a.score;
