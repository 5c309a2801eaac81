import { randomBytes } from "node:crypto";
import { GptserveError, nearest, shorten } from "../../../base/index.js";
import type { Query } from "../../../store/index.js";
import { keywordIndex } from "./keyword-index.js";
import type { DatasetRow, KnowledgeDatabase } from "./schema.js";
import type { Dataset } from "./types.js";

export function describeDataset({ id, model, dimensions, created_at }: DatasetRow): Dataset {
  return { id, embeddingModel: model ?? undefined, dimensions: dimensions ?? undefined, createdAt: created_at };
}

export function allDatasets(db: KnowledgeDatabase): Promise<DatasetRow[]> {
  return db.selectFrom("datasets").selectAll().orderBy("id").execute();
}

export function findDataset(db: KnowledgeDatabase, id: string): Promise<DatasetRow | undefined> {
  return db.selectFrom("datasets").selectAll().where("id", "=", id).executeTakeFirst();
}

export async function requireDataset(db: KnowledgeDatabase, id: string): Promise<DatasetRow> {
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

export async function createDataset(db: KnowledgeDatabase, id: string): Promise<DatasetRow> {
  if (!/^[^\p{Cc}/,]{1,200}$/u.test(id)) {
    throw new GptserveError("invalid", `"${shorten(id, 100)}" cannot name a dataset`, {
      fix: "Use 1 to 200 characters, without a slash or a comma.",
    });
  }
  const key = randomBytes(8).toString("hex");
  const insert = db.insertInto("datasets").values({ id, key, chunks: 0, revision: 0, created_at: Date.now() });
  try {
    await db.batch([insert, ...keywordIndex(db, key).create()]);
  } catch (error) {
    if (!(await findDataset(db, id))) throw error;
    throw new GptserveError("invalid", `the dataset "${id}" exists already`, {
      fix: "Delete it first, or choose another name.",
    });
  }
  return requireDataset(db, id);
}

export async function ensureDataset(db: KnowledgeDatabase, id: string): Promise<DatasetRow> {
  // Another process may create it at the same moment.
  const create = (): Promise<DatasetRow> =>
    createDataset(db, id).catch(async (error: unknown) => (await findDataset(db, id)) ?? Promise.reject(error));
  return (await findDataset(db, id)) ?? create();
}

export function deleteDataset(db: KnowledgeDatabase, { key }: DatasetRow): Promise<void> {
  const tables = ["chunks", "originals", "documents", "vectors"] as const;
  return db.batch([
    keywordIndex(db, key).drop(),
    ...tables.map((table) => db.deleteFrom(table).where("dataset", "=", key)),
    db.deleteFrom("datasets").where("key", "=", key),
  ]);
}

/** Put it first in a batch: locking the dataset's row makes two writers of one document take turns. */
export function nextRevision(db: KnowledgeDatabase, { key }: DatasetRow): Query {
  return db
    .updateTable("datasets")
    .set("revision", (eb) => eb("revision", "+", 1))
    .where("key", "=", key);
}
