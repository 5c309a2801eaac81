import { readFile, stat } from "node:fs/promises";
import { basename, isAbsolute } from "node:path";
import {
  codeOf,
  describeProblem,
  GptserveError,
  hashOf,
  type Limits,
  messageOf,
  overLimit,
} from "../../../base/index.js";
import type { Embedder } from "../../../model/index.js";
import { extract } from "../extract/index.js";
import { chunkSections } from "./chunks.js";
import { ensureDataset } from "./datasets.js";
import { documentId, documentsIn, findDocument, removal, saveDocument } from "./documents.js";
import { findFiles } from "./find-files.js";
import type { DatasetRow, KnowledgeDatabase } from "./schema.js";
import type { FileResult, IngestOptions } from "./types.js";
import { addVectors, codesFor, dropAllVectors, dropUnusedVectors, modelMismatch, withoutVectors } from "./vectors.js";

/** After this many files in a row, the embedding service counts as down and is not asked for the rest. */
const MOST_OUTAGES = 3;

export interface IngestParts {
  readonly db: KnowledgeDatabase;
  readonly limits: Limits;
  readonly embedder: Embedder | undefined;
}

/** One ingest into one dataset. */
export class Ingest {
  readonly #parts: IngestParts;
  readonly #dataset: DatasetRow;
  readonly #options: IngestOptions;
  readonly #signal: AbortSignal;
  #outages: unknown[] = [];

  private constructor(parts: IngestParts, dataset: DatasetRow, options: IngestOptions) {
    this.#parts = parts;
    this.#dataset = dataset;
    this.#options = options;
    this.#signal = options.signal ?? new AbortController().signal;
  }

  static async into(parts: IngestParts, id: string, options: IngestOptions = {}): Promise<Ingest> {
    const { db, embedder } = parts;
    const dataset = await ensureDataset(db, id);
    if (options.reembed) {
      if (!embedder)
        throw new GptserveError("invalid", "--reembed needs a model", { fix: "Set OPENAI_EMBEDDING_MODEL." });
      // The old vectors go only once the new model has answered.
      await embedder.embed(["test"], options.signal ?? new AbortController().signal);
      await dropAllVectors(db, dataset);
    } else {
      const mismatch = embedder && modelMismatch(dataset, embedder.model);
      if (mismatch) throw mismatch;
    }
    return new Ingest(parts, dataset, options);
  }

  async paths(paths: readonly string[]): Promise<FileResult[]> {
    const { db } = this.#parts;
    const { concurrency = 4, onStart, onFile } = this.#options;
    const found = await findFiles(paths, this.#options);
    const present = new Set(found.files.map(({ path }) => path));
    const gone = (await documentsIn(db, this.#dataset)).filter(
      ({ source }) => isAbsolute(source) && !present.has(source) && found.covers(source),
    );
    const results: FileResult[] = [];
    const report = (result: FileResult): void => {
      results.push(result);
      onFile?.(result);
    };
    onStart?.(found.failures.length + gone.length + found.files.length);
    found.failures.forEach(report);
    for (const { id, source } of gone) {
      await db.batch(removal(db, this.#dataset, id));
      report({ id, source, status: "removed" });
    }
    const queue = found.files.values();
    const work = async (): Promise<void> => {
      for (const { path, named } of queue) report(await this.content(path, () => this.#read(path), named));
    };
    await Promise.all(Array.from({ length: Math.max(1, Math.min(concurrency, found.files.length)) }, work));
    await this.#completeVectors(report);
    if (results.some(({ status }) => status === "updated" || status === "removed"))
      await dropUnusedVectors(db, this.#dataset);
    return results;
  }

  async content(source: string, read: () => Promise<Buffer>, named = true): Promise<FileResult> {
    const { db, limits } = this.#parts;
    const id = documentId(this.#dataset, source);
    const before = await findDocument(db, this.#dataset, id);
    try {
      this.#signal.throwIfAborted();
      const bytes = await read();
      if (before?.hash === hashOf(bytes)) return { id, source, status: "unchanged", chunks: before.chunks };
      const { sections, warnings, ...about } = await extract(bytes, basename(source), limits);
      const chunks = await chunkSections(sections);
      const codes = await this.#embedding((embedder) => codesFor(db, this.#dataset, chunks, embedder, this.#signal));
      await saveDocument(db, this.#dataset, { ...about, source, bytes, chunks, codes });
      return { id, source, status: before ? "updated" : "added", chunks: chunks.length, warnings };
    } catch (error) {
      this.#signal.throwIfAborted();
      // Its old passages would say what the file no longer does.
      if (before) await db.batch(removal(db, this.#dataset, id));
      const isNoDocument = !named && codeOf(error) === "refused" && error !== this.#outages.at(-1);
      return { source, status: isNoDocument ? "skipped" : "failed", reason: reasonOf(error) };
    }
  }

  async #read(path: string): Promise<Buffer> {
    const { limits } = this.#parts;
    if ((await stat(path)).size > limits.maxDocumentBytes) throw overLimit("this file", "maxDocumentBytes", limits);
    return readFile(path);
  }

  /** What was ingested before there were embeddings gets them from its stored text. */
  async #completeVectors(report: (result: FileResult) => void): Promise<void> {
    const { db, embedder } = this.#parts;
    for (const document of embedder ? await withoutVectors(db, this.#dataset) : []) {
      await this.#embedding((ready) => addVectors(db, this.#dataset, document, ready, this.#signal)).catch(
        (error: unknown) => {
          this.#signal.throwIfAborted();
          report({
            source: document.source,
            status: "failed",
            reason: `it is found by keywords only: ${reasonOf(error)}`,
          });
        },
      );
    }
  }

  async #embedding<Result>(work: (embedder: Embedder) => Promise<Result>): Promise<Result | undefined> {
    const { embedder } = this.#parts;
    if (this.#outages.length >= MOST_OUTAGES) throw this.#outages.at(-1);
    try {
      const result = embedder && (await work(embedder));
      this.#outages = [];
      return result;
    } catch (error) {
      this.#outages.push(error);
      throw error;
    }
  }
}

function reasonOf(error: unknown): string {
  return error instanceof GptserveError ? describeProblem({ message: error.reason, fix: error.fix }) : messageOf(error);
}
