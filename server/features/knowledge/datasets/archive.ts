import { createReadStream, createWriteStream } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { pipeline as connect } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import { z } from "zod";
import { displayPath, GptserveError, type Limits, messageOf, overLimit } from "../../../base/index.js";
import { floatsOf } from "../../../model/index.js";
import { inBatches } from "./batches.js";
import { encode } from "./codes.js";
import { createDataset, deleteDataset, requireDataset } from "./datasets.js";
import { chunksOf, documentsIn, originalOf, saveDocument, textHash } from "./documents.js";
import type { DatasetRow, KnowledgeDatabase } from "./schema.js";
import { storedVectors, storeVectors } from "./vectors.js";

// An export is gzipped JSON lines: a head, each dataset with its documents, each after its vectors, and an end.
const FORMAT = "gptserve-knowledge";
const VERSION = 1;

const chunk = z.object({
  content: z.string(),
  overlap: z.number(),
  page: z.number().optional(),
  heading: z.string().optional(),
  row: z.number().optional(),
});
const Line = z.discriminatedUnion("type", [
  z.object({ type: z.literal("dataset"), id: z.string(), model: z.string().nullable() }),
  z.object({ type: z.literal("vectors"), vectors: z.record(z.string(), z.string()) }),
  z.object({
    type: z.literal("document"),
    source: z.string(),
    title: z.string().optional(),
    mediaType: z.string(),
    bytes: z.string(),
    chunks: z.array(chunk),
  }),
  z.object({ type: z.literal("end") }),
]);
type Line = z.infer<typeof Line>;

async function* linesOf(db: KnowledgeDatabase, datasets: readonly DatasetRow[]): AsyncGenerator<Line> {
  for (const dataset of datasets) {
    yield { type: "dataset", id: dataset.id, model: dataset.model };
    for (const { id, source, title, media_type } of await documentsIn(db, dataset)) {
      const chunks = await chunksOf(db, id);
      for (const batch of dataset.model ? inBatches(chunks) : []) {
        const found = await storedVectors(
          db,
          dataset,
          batch.map(({ content }) => textHash(content)),
        );
        yield {
          type: "vectors",
          vectors: Object.fromEntries(
            [...found].map(([hash, { buffer }]) => [hash, Buffer.from(buffer).toString("base64")]),
          ),
        };
      }
      const bytes = (await originalOf(db, id)).toString("base64");
      yield { type: "document", source, title: title ?? undefined, mediaType: media_type, bytes, chunks };
    }
  }
  yield { type: "end" };
}

export async function exportDatasets(
  db: KnowledgeDatabase,
  datasets: readonly DatasetRow[],
  file: string,
): Promise<void> {
  async function* text(): AsyncGenerator<string> {
    yield `${JSON.stringify({ format: FORMAT, version: VERSION })}\n`;
    for await (const line of linesOf(db, datasets)) yield `${JSON.stringify(line)}\n`;
  }
  const draft = `${file}.${process.pid}.tmp`;
  try {
    await pipeline(text, createGzip(), createWriteStream(draft, { flags: "wx" }));
    await rename(draft, file);
  } catch (error) {
    await rm(draft, { force: true });
    throw new GptserveError("failed", `the export failed: ${messageOf(error)}`, {
      at: { file: displayPath(file) },
      cause: error,
    });
  }
}

async function* readLines(file: string, limits: Limits): AsyncGenerator<unknown> {
  let open = "";
  for await (const text of connect(createReadStream(file), createGunzip(), () => {}).setEncoding("utf8")) {
    const lines = (text as string).split("\n");
    lines[0] = open + lines[0];
    open = lines.pop() ?? "";
    // A line holds a document as base64, and again as text.
    if (open.length > 4 * limits.maxDocumentBytes) throw overLimit("a document in it", "maxDocumentBytes", limits);
    for (const line of lines) yield JSON.parse(line);
  }
}

/** All or nothing: what a failed import made is removed. */
export async function importDatasets(
  db: KnowledgeDatabase,
  file: string,
  only: readonly string[],
  limits: Limits,
): Promise<DatasetRow[]> {
  const made: DatasetRow[] = [];
  try {
    const lines = readLines(file, limits);
    const head = z.object({ format: z.literal(FORMAT), version: z.number() }).parse((await lines.next()).value);
    if (head.version > VERSION)
      throw new GptserveError("refused", `it has version ${head.version}`, { fix: "Upgrade gptserve." });
    await importLines(db, lines, only, made);
    const absent = only.find((id) => !made.some((dataset) => dataset.id === id));
    if (absent) throw new GptserveError("not_found", `it holds no dataset "${absent}"`);
    return Promise.all(made.map(({ id }) => requireDataset(db, id)));
  } catch (error) {
    for (const dataset of made) await deleteDataset(db, dataset);
    const at = { file: displayPath(file) };
    if (error instanceof GptserveError) throw new GptserveError(error.code, error.reason, { at, fix: error.fix });
    const cause = error instanceof z.ZodError ? "a line has the wrong form" : messageOf(error);
    throw new GptserveError("invalid", `this is not a whole export of ours: ${cause}`, {
      at,
      fix: "Make one with `gptserve knowledge export`.",
    });
  }
}

async function importLines(
  db: KnowledgeDatabase,
  lines: AsyncIterable<unknown>,
  only: readonly string[],
  made: DatasetRow[],
): Promise<void> {
  let dataset: DatasetRow | undefined;
  let model: string | null = null;
  const codes = new Map<string, Buffer>();
  for await (const value of lines) {
    const line = Line.parse(value);
    if (line.type === "end") return;
    if (line.type === "dataset") {
      dataset = only.length === 0 || only.includes(line.id) ? await createDataset(db, line.id) : undefined;
      if (dataset) made.push(dataset);
      model = line.model;
    } else if (dataset && line.type === "vectors") {
      const vectors = new Map(
        Object.entries(line.vectors).map(([hash, text]) => [hash, floatsOf(Buffer.from(text, "base64"))]),
      );
      await storeVectors(db, dataset, z.string().parse(model), vectors);
      for (const [hash, vector] of vectors) codes.set(hash, encode(vector));
    } else if (dataset && line.type === "document") {
      const own = line.chunks.flatMap(({ content }) => codes.get(textHash(content)) ?? []);
      const whole = own.length === line.chunks.length ? Buffer.concat(own) : undefined;
      await saveDocument(db, dataset, { ...line, bytes: Buffer.from(line.bytes, "base64"), codes: whole });
      codes.clear();
    }
  }
  throw new Error("it ends too early");
}
