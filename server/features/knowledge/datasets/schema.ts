import type { Generated } from "kysely";
import type { Database } from "../../../store/index.js";

export interface DatasetRow {
  readonly id: string;
  /** What its rows refer to it by. A new dataset of the same name gets another. */
  readonly key: string;
  readonly model: string | null;
  readonly dimensions: number | null;
  readonly chunks: number;
  /** Rises with each change, so that a cache can tell that it is stale. */
  readonly revision: number;
  readonly created_at: number;
}

export interface DocumentRow {
  readonly id: string;
  readonly source: string;
  readonly title: string | null;
  readonly media_type: string;
  readonly size: number;
  readonly hash: string;
  readonly chunks: number;
}

/** The full-text tables differ between engines, and only keyword-index.ts knows them. */
export interface KnowledgeTables {
  datasets: DatasetRow;
  documents: DocumentRow & { dataset: string; codes: Buffer | null };
  originals: { document: string; dataset: string; content: Buffer };
  chunks: {
    id: Generated<number>;
    dataset: string;
    document: string;
    position: number;
    hash: string;
    /** The rest of a `Chunk`, as JSON. */
    place: string;
    content: string;
  };
  vectors: { dataset: string; hash: string; created_at: number; vector: Buffer };
}

export type KnowledgeDatabase = Database<KnowledgeTables>;
