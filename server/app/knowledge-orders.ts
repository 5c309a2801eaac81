import { realpath, stat } from "node:fs/promises";
import { resolve } from "node:path";
import { z } from "zod";
import { GptserveError, hashOf } from "../base/index.js";
import type { FileResult, IngestOptions } from "../knowledge/index.js";
import type { KnowledgeCall } from "../runtime/index.js";
import type { Store } from "../store/index.js";
import { createKnowledge } from "./knowledge.js";
import { KnowledgeClient } from "./knowledge-client.js";
import type { Settings } from "./settings.js";

const FOLDER_PREFIX = "askdir-";

const text = z.string();
const count = z.int().min(1).max(999);
const ingesting = {
  recursive: z.boolean().optional(),
  ignoreExtensions: z.array(text).optional(),
  concurrency: count.optional(),
  reembed: z.boolean().optional(),
};
const orderSchema = z.discriminatedUnion("action", [
  z.object({ action: z.enum(["create-dataset", "get-dataset", "delete-dataset"]), dataset: text }),
  z.object({ action: z.literal("list-datasets") }),
  z.object({ action: z.literal("ingest"), dataset: text, paths: z.array(text), ...ingesting }),
  z.object({ action: z.literal("retrieve"), dataset: text, query: text, topK: count }),
  z.object({ action: z.literal("delete-file"), dataset: text, file: text }),
  z.object({ action: z.literal("askdir"), path: text, query: text, topK: count, ...ingesting }),
  z.object({ action: z.literal("export"), datasets: z.array(text), output: text }),
  z.object({ action: z.literal("import"), file: text, datasets: z.array(text) }),
]);

/** One `knowledge` command, parsed. */
export type Order = z.infer<typeof orderSchema>;
export type OrderEvent = { total: number } | { file: FileResult } | { warning: string };

export interface OrderContext {
  readonly settings: Settings;
  readonly store: Store;
  readonly report: (event: OrderEvent) => void;
  readonly signal?: AbortSignal;
  /** Set when a tool gave the order. */
  readonly reach?: KnowledgeCall["reach"];
  /** Where relative paths start, if not where `reach` has them start. */
  readonly cwd?: string;
}

/** Carries out what a tool's `knowledge` sent. */
export async function performRelayed(request: unknown, context: OrderContext): Promise<unknown> {
  const { order, cwd } = z.object({ order: orderSchema, cwd: text }).parse(request);
  // Such a dataset holds the files of one caller's workspace.
  const named = "dataset" in order ? [order.dataset] : "datasets" in order ? order.datasets : [];
  if (named.some(isOfFolder))
    throw new GptserveError("refused", `a tool reaches the "${FOLDER_PREFIX}" datasets only through askdir`);
  return performOrder(order, { ...context, cwd: cwd === process.cwd() ? undefined : cwd });
}

const isOfFolder = (id: string): boolean => id.toLowerCase().startsWith(FOLDER_PREFIX);

/** Gives a sentence, or a value to print as JSON. */
export async function performOrder(order: Order, context: OrderContext): Promise<unknown> {
  const { settings, store, report, signal, reach, cwd } = context;
  const url = process.env.KNOW_SERVER_URL?.trim();
  const knowledge = url ? new KnowledgeClient(url, settings, signal) : createKnowledge(settings, store);
  const placed = (path: string): string => (cwd ? resolve(cwd, path) : path);
  const toRead = (path: string): string => reach?.toRead(placed(path)) ?? resolve(path);
  const onWarning = (warning: string): void => report({ warning });
  const watching: IngestOptions = {
    signal,
    mayRead: reach && ((path) => reach.shows(path)),
    onStart: (total) => report({ total }),
    onFile: (file) => report({ file }),
  };
  switch (order.action) {
    case "create-dataset":
      await knowledge.createDataset(order.dataset);
      return `Created dataset "${order.dataset}"`;
    case "get-dataset":
      return knowledge.getDataset(order.dataset);
    case "list-datasets":
      return (await knowledge.listDatasets()).filter(({ id }) => !(reach && isOfFolder(id)));
    case "delete-dataset":
      await knowledge.deleteDataset(order.dataset);
      return `Deleted dataset "${order.dataset}"`;
    case "ingest":
      await knowledge.ingest(order.dataset, order.paths.map(toRead), { ...order, ...watching });
      return null;
    case "retrieve":
      return knowledge.retrieve([order.dataset], order.query, { topK: order.topK, signal, onWarning });
    case "delete-file": {
      // A path is looked up here, as neither a server nor the store knows where it starts.
      const path = await (async () => realpath(toRead(order.file)))().catch(() => resolve(placed(order.file)));
      const { files } = await knowledge.getDataset(order.dataset);
      await knowledge.deleteFile(order.dataset, files.find(({ source }) => source === path)?.id ?? order.file);
      return `Deleted "${order.file}" from dataset "${order.dataset}"`;
    }
    case "askdir": {
      const folder = toRead(order.path);
      if (!(await stat(folder).catch(() => undefined))?.isDirectory())
        throw new GptserveError("not_found", `"${order.path}" is not a folder`, { fix: "Check --path." });
      // Without subfolders it is another dataset, since ingest would keep the files that it does not look at.
      const dataset = FOLDER_PREFIX + hashOf(JSON.stringify([await realpath(folder), order.recursive]), 32);
      await knowledge.ingest(dataset, [folder], { ...order, ...watching });
      return knowledge.retrieve([dataset], order.query, { topK: order.topK, signal, onWarning });
    }
    case "export":
      await knowledge.exportTo(order.datasets, reach?.toWrite(placed(order.output)) ?? order.output);
      return `Exported ${quoted(order.datasets)} to ${order.output}`;
    case "import":
      return `Imported ${quoted((await knowledge.importFrom(toRead(order.file), order.datasets)).map(({ id }) => id))}`;
  }
}

function quoted(ids: readonly string[]): string {
  return ids.map((id) => `"${id}"`).join(", ");
}
