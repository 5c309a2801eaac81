import { realpath, stat } from "node:fs/promises";
import { resolve } from "node:path";
import { z } from "zod";
import { GptserveError, hashOf } from "../../../base/index.js";
import type { RelayCall } from "../../../runtime/index.js";
import type { Store } from "../../../store/index.js";
import type { Settings } from "../../settings.js";
import { createKnowledge } from "../create.js";
import type { FileResult, IngestOptions } from "../datasets/types.js";
import { KnowledgeClient } from "../rest/client.js";

const FOLDER_PREFIX = "askdir-";

const text = z.string();
const count = z.int().min(1).max(999);
const ingesting = {
  recursive: z.boolean().optional(),
  ignoreExtensions: z.array(text).optional(),
  concurrency: count.optional(),
  reembed: z.boolean().optional(),
};
const actionSchema = z.discriminatedUnion("name", [
  z.object({ name: z.enum(["create-dataset", "get-dataset", "delete-dataset"]), dataset: text }),
  z.object({ name: z.literal("list-datasets") }),
  z.object({ name: z.literal("ingest"), dataset: text, paths: z.array(text), ...ingesting }),
  z.object({ name: z.literal("retrieve"), dataset: text, query: text, topK: count }),
  z.object({ name: z.literal("delete-file"), dataset: text, file: text }),
  z.object({ name: z.literal("askdir"), path: text, query: text, topK: count, ...ingesting }),
  z.object({ name: z.literal("export"), datasets: z.array(text), output: text }),
  z.object({ name: z.literal("import"), file: text, datasets: z.array(text) }),
]);

/** One `knowledge` command, parsed. */
export type Action = z.infer<typeof actionSchema>;
export type ActionEvent = { total: number } | { file: FileResult } | { warning: string };

export interface ActionContext {
  readonly settings: Settings;
  readonly store: Store;
  readonly report: (event: ActionEvent) => void;
  readonly signal?: AbortSignal;
  /** Set when a tool asked for it. */
  readonly reach?: RelayCall["reach"];
  /** Where relative paths start, if not where `reach` has them start. */
  readonly cwd?: string;
}

/** Carries out what a tool's `knowledge` sent. */
export async function performRelayed(request: unknown, context: ActionContext): Promise<unknown> {
  const { action, cwd } = z.object({ action: actionSchema, cwd: text }).parse(request);
  // Such a dataset holds the files of one caller's workspace.
  const named = "dataset" in action ? [action.dataset] : "datasets" in action ? action.datasets : [];
  if (named.some(isOfFolder))
    throw new GptserveError("refused", `a tool reaches the "${FOLDER_PREFIX}" datasets only through askdir`);
  return performAction(action, { ...context, cwd: cwd === process.cwd() ? undefined : cwd });
}

const isOfFolder = (id: string): boolean => id.toLowerCase().startsWith(FOLDER_PREFIX);

/** Gives a sentence, or a value to print as JSON. */
export async function performAction(action: Action, context: ActionContext): Promise<unknown> {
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
  switch (action.name) {
    case "create-dataset":
      await knowledge.createDataset(action.dataset);
      return `Created dataset "${action.dataset}"`;
    case "get-dataset":
      return knowledge.getDataset(action.dataset);
    case "list-datasets":
      return (await knowledge.listDatasets()).filter(({ id }) => !(reach && isOfFolder(id)));
    case "delete-dataset":
      await knowledge.deleteDataset(action.dataset);
      return `Deleted dataset "${action.dataset}"`;
    case "ingest":
      await knowledge.ingest(action.dataset, action.paths.map(toRead), { ...action, ...watching });
      return null;
    case "retrieve":
      return knowledge.retrieve([action.dataset], action.query, { topK: action.topK, signal, onWarning });
    case "delete-file": {
      // A path is looked up here, as neither a server nor the store knows where it starts.
      const path = await (async () => realpath(toRead(action.file)))().catch(() => resolve(placed(action.file)));
      const { files } = await knowledge.getDataset(action.dataset);
      await knowledge.deleteFile(action.dataset, files.find(({ source }) => source === path)?.id ?? action.file);
      return `Deleted "${action.file}" from dataset "${action.dataset}"`;
    }
    case "askdir": {
      const folder = toRead(action.path);
      if (!(await stat(folder).catch(() => undefined))?.isDirectory())
        throw new GptserveError("not_found", `"${action.path}" is not a folder`, { fix: "Check --path." });
      // Without subfolders it is another dataset, since ingest would keep the files that it does not look at.
      const dataset = FOLDER_PREFIX + hashOf(JSON.stringify([await realpath(folder), action.recursive]), 32);
      await knowledge.ingest(dataset, [folder], { ...action, ...watching });
      return knowledge.retrieve([dataset], action.query, { topK: action.topK, signal, onWarning });
    }
    case "export":
      await knowledge.exportTo(action.datasets, reach?.toWrite(placed(action.output)) ?? action.output);
      return `Exported ${quoted(action.datasets)} to ${action.output}`;
    case "import":
      return `Imported ${quoted((await knowledge.importFrom(toRead(action.file), action.datasets)).map(({ id }) => id))}`;
  }
}

function quoted(ids: readonly string[]): string {
  return ids.map((id) => `"${id}"`).join(", ");
}
