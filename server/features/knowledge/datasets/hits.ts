import { basename } from "node:path";
import type { Database } from "../../../store/index.js";
import type { DatasetRow } from "./datasets.js";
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

export const SELECT_CHUNK =
  "SELECT document, position, content, place, source, title FROM chunks JOIN documents ON documents.id = document";

export function passageId({ document, position }: Pick<Hit, "document" | "position">): string {
  return `${document}-${position}`;
}

/** Undefined if the document was removed meanwhile. */
export async function passageAt(
  db: Database,
  dataset: DatasetRow,
  { document, position, score }: Hit,
): Promise<Passage | undefined> {
  const sql = `${SELECT_CHUNK} WHERE document = ? AND position = ? AND documents.dataset = ?`;
  const [row] = await db.query<ChunkRow>(sql, document, position, dataset.key);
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
