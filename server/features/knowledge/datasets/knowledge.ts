import { realpath } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { GptserveError, type Limits } from "../../../base/index.js";
import type { Embedder } from "../../../model/index.js";
import type { Store } from "../../../store/index.js";
import { allDatasets, createDataset, deleteDataset, describeDataset, requireDataset } from "./datasets.js";
import { describeFile, documentsIn, findDocument, noSuchFile, originalOf, removal } from "./documents.js";
import { Ingest, type IngestParts } from "./ingest.js";
import { readAround } from "./reading.js";
import { Retriever } from "./retrieve.js";
import type { DatasetRow, KnowledgeDatabase, KnowledgeTables } from "./schema.js";
import type { Dataset, FileResult, IngestOptions, KnowledgeFile, Passage, RetrieveOptions } from "./types.js";

export interface KnowledgeParts {
  readonly store: Store;
  readonly limits: Limits;
  readonly embedder?: Embedder;
}

/** The datasets of one store. */
export class Knowledge {
  readonly #parts: KnowledgeParts;
  readonly #retriever: Retriever;

  constructor(parts: KnowledgeParts) {
    this.#parts = parts;
    this.#retriever = new Retriever(parts.embedder);
  }

  async createDataset(id: string): Promise<Dataset> {
    return describeDataset(await createDataset(await this.#parts.store.database(), id));
  }

  async getDataset(id: string): Promise<Dataset & { files: KnowledgeFile[] }> {
    const [db, dataset] = await this.#open(id);
    return { ...describeDataset(dataset), files: (await documentsIn(db, dataset)).map(describeFile) };
  }

  async listDatasets(): Promise<Dataset[]> {
    return (await allDatasets(await this.#parts.store.database())).map(describeDataset);
  }

  async deleteDataset(id: string): Promise<void> {
    await deleteDataset(...(await this.#open(id)));
  }

  async ingest(dataset: string, paths: readonly string[], options: IngestOptions = {}): Promise<FileResult[]> {
    return (await Ingest.into(await this.#ingestParts(), dataset, options)).paths(paths);
  }

  async ingestContent(dataset: string, { name, bytes }: { name: string; bytes: Buffer }): Promise<FileResult> {
    return (await Ingest.into(await this.#ingestParts(), dataset)).content(name, async () => bytes);
  }

  async retrieve(ids: readonly string[], query: string, options: RetrieveOptions = {}): Promise<Passage[]> {
    const db = await this.#parts.store.database<KnowledgeTables>();
    const datasets = await Promise.all([...new Set(ids)].map((id) => requireDataset(db, id)));
    return this.#retriever.retrieve(db, datasets, query, options);
  }

  /** By its id, its path, or its name if no other has it. */
  async deleteFile(id: string, wanted: string): Promise<void> {
    const [db, dataset] = await this.#open(id);
    const documents = await documentsIn(db, dataset);
    const path = await realpath(wanted).catch(() => resolve(wanted));
    const exact = documents.find(
      (document) => [document.id, document.source].includes(wanted) || document.source === path,
    );
    const [found, other] = exact ? [exact] : documents.filter(({ source }) => basename(source) === wanted);
    if (!found) throw noSuchFile(dataset, wanted);
    if (other)
      throw new GptserveError("invalid", `several files are named "${wanted}"`, { fix: "Give its path or its id." });
    await db.batch(removal(db, dataset, found.id));
  }

  async readFile(id: string, fileId: string): Promise<KnowledgeFile & { bytes: Buffer }> {
    const [db, dataset] = await this.#open(id);
    const document = await findDocument(db, dataset, fileId);
    if (!document) throw noSuchFile(dataset, fileId);
    return { ...describeFile(document), bytes: await originalOf(db, document.id) };
  }

  async readPassage(id: string, passageId: string, maxCharacters: number): Promise<Passage> {
    return readAround(...(await this.#open(id)), passageId, maxCharacters);
  }

  async exportTo(ids: readonly string[], file: string): Promise<void> {
    const [db, { exportDatasets }] = await Promise.all([
      this.#parts.store.database<KnowledgeTables>(),
      import("./archive.js"),
    ]);
    await exportDatasets(db, await Promise.all([...new Set(ids)].map((id) => requireDataset(db, id))), file);
  }

  async importFrom(file: string, only: readonly string[] = []): Promise<Dataset[]> {
    const [db, { importDatasets }] = await Promise.all([
      this.#parts.store.database<KnowledgeTables>(),
      import("./archive.js"),
    ]);
    return (await importDatasets(db, file, only, this.#parts.limits)).map(describeDataset);
  }

  async #open(id: string): Promise<[KnowledgeDatabase, DatasetRow]> {
    const db = await this.#parts.store.database<KnowledgeTables>();
    return [db, await requireDataset(db, id)];
  }

  async #ingestParts(): Promise<IngestParts> {
    const { store, limits, embedder } = this.#parts;
    return { db: await store.database(), limits, embedder };
  }
}
