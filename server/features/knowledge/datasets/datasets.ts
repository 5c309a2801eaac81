import { randomBytes } from "node:crypto";
import { GptserveError, nearest, shorten } from "../../../base/index.js";
import type { Database, Statement } from "../../../store/index.js";
import { keywordIndex } from "./keyword-index.js";
import type { Dataset } from "./types.js";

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

export function describeDataset({ id, model, dimensions, created_at }: DatasetRow): Dataset {
  return { id, embeddingModel: model ?? undefined, dimensions: dimensions ?? undefined, createdAt: created_at };
}

export function allDatasets(db: Database): Promise<DatasetRow[]> {
  return db.query("SELECT * FROM datasets ORDER BY id");
}

export async function findDataset(db: Database, id: string): Promise<DatasetRow | undefined> {
  return (await db.query<DatasetRow>("SELECT * FROM datasets WHERE id = ?", id))[0];
}

export async function requireDataset(db: Database, id: string): Promise<DatasetRow> {
  const found = await findDataset(db, id);
  if (found) return found;
  const meant = nearest(
    id,
    (await allDatasets(db)).map((dataset) => dataset.id),
    3,
  );
  const fix = meant ? `Did you mean "${meant}"?` : "Ingest files to make it.";
  throw new GptserveError("not_found", `there is no dataset "${shorten(id, 100)}"`, { fix });
}

export async function createDataset(db: Database, id: string): Promise<DatasetRow> {
  if (!/^[^\p{Cc}/,]{1,200}$/u.test(id)) {
    throw new GptserveError("invalid", `"${shorten(id, 100)}" cannot name a dataset`, {
      fix: "Use 1 to 200 characters, without a slash or a comma.",
    });
  }
  const key = randomBytes(8).toString("hex");
  const insert = "INSERT INTO datasets (id, key, chunks, revision, created_at) VALUES (?, ?, 0, 0, ?)";
  try {
    await db.batch([[insert, id, key, Date.now()], ...keywordIndex(db, key).create()]);
  } catch (error) {
    if (!(await findDataset(db, id))) throw error;
    throw new GptserveError("invalid", `the dataset "${id}" exists already`, {
      fix: "Delete it first, or choose another name.",
    });
  }
  return requireDataset(db, id);
}

export async function ensureDataset(db: Database, id: string): Promise<DatasetRow> {
  // Another process may create it at the same moment.
  const create = (): Promise<DatasetRow> =>
    createDataset(db, id).catch(async (error: unknown) => (await findDataset(db, id)) ?? Promise.reject(error));
  return (await findDataset(db, id)) ?? create();
}

export function deleteDataset(db: Database, { key }: DatasetRow): Promise<void> {
  const tables = ["chunks", "originals", "documents", "vectors"];
  return db.batch([
    ...keywordIndex(db, key).drop(),
    ...tables.map((table): Statement => [`DELETE FROM ${table} WHERE dataset = ?`, key]),
    ["DELETE FROM datasets WHERE key = ?", key],
  ]);
}
