import { z } from "zod";
import { GptserveError } from "../../../base/index.js";
import type { Knowledge } from "../datasets/knowledge.js";

export interface OperationCall<Body = unknown> {
  readonly knowledge: Knowledge;
  /** The path's parameters. */
  readonly id: string;
  readonly fileId: string;
  readonly body: Body;
  readonly signal: AbortSignal;
  readonly onWarning: (warning: string) => void;
}

/** One row makes a route, its part of the OpenAPI document and its part of the docs page. */
export interface Operation<Body = unknown> {
  readonly name: string;
  readonly method: "get" | "post" | "delete";
  readonly path: string;
  readonly summary: string;
  readonly body?: z.ZodType<Body>;
  readonly example?: Body;
  readonly reply: z.ZodType;
  readonly readOnly?: boolean;
  run(call: OperationCall<Body>): Promise<unknown>;
}

const operation = <Body>(row: Operation<Body>): Operation => row;

const dataset = z.object({ id: z.string(), embeddingModel: z.string().optional(), dimensions: z.int().optional() });
const file = z.object({
  id: z.string(),
  name: z.string(),
  source: z.string(),
  title: z.string().optional(),
  mediaType: z.string(),
  size: z.int(),
  chunks: z.int(),
});
const passage = z.object({
  id: z.string(),
  content: z.string(),
  metadata: z.object({
    filename: z.string(),
    fileId: z.string(),
    page: z.int().optional(),
    heading: z.string().optional(),
    row: z.int().optional(),
  }),
  similarity_score: z.number(),
});
const deleted = z.object({ id: z.string() });

function decode(content: string): Buffer {
  if (/[^\w+/=\s-]/.test(content)) throw new GptserveError("invalid", '"content" must be the file\'s bytes in base64');
  return Buffer.from(content, "base64");
}

export const OPERATIONS: readonly Operation[] = [
  operation({
    name: "listDatasets",
    method: "get",
    path: "/datasets",
    summary: "List the datasets",
    reply: z.array(dataset),
    run: ({ knowledge }) => knowledge.listDatasets(),
  }),
  operation({
    name: "createDataset",
    method: "post",
    path: "/datasets/create",
    summary: "Create an empty dataset",
    body: z.object({ id: z.string().describe("The new dataset's name") }),
    example: { id: "handbook" },
    reply: dataset,
    run: ({ knowledge, body }) => knowledge.createDataset(body.id),
  }),
  operation({
    name: "getDataset",
    method: "get",
    path: "/datasets/{id}",
    summary: "Get a dataset and its files",
    reply: dataset.extend({ files: z.array(file) }),
    run: ({ knowledge, id }) => knowledge.getDataset(id),
  }),
  operation({
    name: "deleteDataset",
    method: "delete",
    path: "/datasets/{id}",
    summary: "Delete a dataset with all that it holds",
    reply: deleted,
    run: ({ knowledge, id }) => knowledge.deleteDataset(id).then(() => ({ id })),
  }),
  operation({
    name: "ingest",
    method: "post",
    path: "/datasets/{id}/ingest",
    summary: "Add or replace a file, creating the dataset if needed",
    body: z.object({
      filename: z.string().min(1).max(4096).describe("Names the file in the dataset; never opened on the server"),
      content: z.string().describe("The file's bytes in base64"),
    }),
    example: { filename: "hours.txt", content: "V2Ugb3BlbiBhdCBuaW5lLg==" },
    reply: z.object({ id: z.string().optional(), source: z.string(), status: z.string(), chunks: z.int().optional() }),
    async run({ knowledge, id, body }) {
      const result = await knowledge.ingestContent(id, { name: body.filename, bytes: decode(body.content) });
      if (result.status === "failed") throw new GptserveError("failed", result.reason ?? "the file cannot be read");
      return result;
    },
  }),
  operation({
    name: "retrieve",
    method: "post",
    path: "/datasets/{id}/retrieve",
    summary: "Find the passages that fit a query best",
    readOnly: true,
    body: z.object({
      prompt: z.string().describe("The query, as plain text"),
      topk: z.int().min(1).max(999).optional().describe("How many passages to return; 10 by default"),
    }),
    example: { prompt: "When do we open?", topk: 3 },
    reply: z.array(passage),
    run: ({ knowledge, id, body, signal, onWarning }) =>
      knowledge.retrieve([id], body.prompt, { topK: body.topk, signal, onWarning }),
  }),
  operation({
    name: "deleteFile",
    method: "delete",
    path: "/datasets/{id}/files/{file_id}",
    summary: "Drop a file, given by id or name, from a dataset",
    reply: deleted,
    run: ({ knowledge, id, fileId }) => knowledge.deleteFile(id, fileId).then(() => ({ id: fileId })),
  }),
];
