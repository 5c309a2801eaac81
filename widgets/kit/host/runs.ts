import { type Fields, failure, fieldsOf, type ToolResult, toToolResult } from "./result.js";

export type RunStatus = "queued" | "running" | "succeeded" | "failed" | "cancelled";

/** One tool call within a run. Times are milliseconds since 1970. */
export interface RunCall {
  readonly id: string;
  readonly parentId?: string;
  readonly tool: string;
  readonly state: "running" | "done" | "failed";
  readonly startedAt: number;
  readonly endedAt?: number;
  readonly tokens?: number;
}

export interface RunFile {
  /** Relative to the workspace. */
  readonly path: string;
  readonly uri: string;
  /** Signed anew with each poll; `useFileUrl` gives one that stays. */
  readonly url: string;
  readonly mimeType: string;
  readonly size: number;
}

/** A call that went on in the background. */
export interface Run {
  readonly id: string;
  readonly status: RunStatus;
  /** What the run is doing, for people. May be empty. */
  readonly message: string;
  /** Empty where the host drops `_meta`. */
  readonly calls: readonly RunCall[];
  readonly files: readonly RunFile[];
  /** Resolves to whether the server took the request. */
  cancel(): Promise<boolean>;
}

interface Server {
  callTool(name: string, input: unknown): Promise<unknown>;
}

const REPLY_PATIENCE_MS = 30_000;
const LONGEST_PAUSE_MS = 8000;
// Other errors, such as a rate limit, pass.
const UNKNOWN_RUN = /no such run/i;
const STATUSES: readonly unknown[] = ["queued", "running", "succeeded", "failed", "cancelled"];

export const isGoing = ({ status }: Pick<Run, "status">): boolean => status === "queued" || status === "running";

/** The run's id, if this output is the server's "still running" answer and not a tool's own data. */
export function runIdOf(output: unknown): string | undefined {
  const { runId, status, ...rest } = fieldsOf(output) ?? {};
  const isHandle = status === "running" && Object.keys(rest).length === 0;
  return isHandle && typeof runId === "string" && runId.startsWith("run_") ? runId : undefined;
}

/** A run of which nothing is known but its id. */
export function newRun(server: Server, id: string): Run {
  const cancel = (): Promise<boolean> =>
    server.callTool("gptserve_run_cancel", { runId: id }).then(
      (reply) => !fieldsOf(reply)?.isError,
      () => false,
    );
  return { id, status: "running", message: "", calls: [], files: [], cancel };
}

const pause = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));
const listOf = <Item>(value: unknown): Item[] => (Array.isArray(value) ? value : []);

/** Undefined when no answer came: a host may never settle a call that a restart cut off. */
function askStatus(server: Server, input: Fields): Promise<ToolResult | undefined> {
  const reply = server.callTool("gptserve_run_status", input).then(toToolResult, () => undefined);
  return Promise.race([reply, pause(REPLY_PATIENCE_MS).then(() => undefined)]);
}

function outcomeOf(run: Run, result: unknown, metadata: Fields): ToolResult {
  if (fieldsOf(result)) return toToolResult({ ...fieldsOf(result), _meta: metadata });
  return failure(run.status === "cancelled" ? "The run was cancelled." : "The run ended without a result.");
}

interface Follower {
  /** The `_meta` of the answer that gave the id, which the result keeps. */
  readonly metadata: unknown;
  isWanted(): boolean;
  onNews(run: Run): void;
}

/** Polls until the run ends, through outages, and gives the tool's result. Undefined once it is no longer wanted. */
export async function followRun(server: Server, start: Run, follower: Follower): Promise<ToolResult | undefined> {
  let run = start;
  let misses = 0;
  for (let polls = 0; follower.isWanted(); polls++) {
    // Spaces the polls even if an answer comes at once.
    const spacing = pause(Math.min(500 * 2 ** misses, LONGEST_PAUSE_MS));
    const waitSeconds = polls < 30 ? 1 : 3;
    const reply = await askStatus(server, { runId: run.id, ...(polls > 0 && { waitSeconds }) });
    if (!follower.isWanted()) break;
    if (reply?.status === "error" && UNKNOWN_RUN.test(reply.error)) {
      follower.onNews({ ...run, status: "failed" });
      return reply;
    }
    const { status, progress, files, result } = reply?.output ?? {};
    if (STATUSES.includes(status)) {
      misses = 0;
      run = {
        ...run,
        status: status as RunStatus,
        message: String(fieldsOf(progress)?.message ?? ""),
        calls: listOf(reply?.metadata?.["gptserve/calls"]),
        files: listOf(files),
      };
    } else if (++misses > 1) run = { ...run, message: "Waiting for the server…" };
    follower.onNews(run);
    if (!isGoing(run)) {
      const own = fieldsOf(reply?.metadata?.["gptserve/resultMeta"]);
      const links = reply?.metadata?.["gptserve/files"];
      const signed = links ? { "gptserve/files": links } : {};
      return outcomeOf(run, result, { ...fieldsOf(follower.metadata), ...own, ...signed });
    }
    await spacing;
  }
  return undefined;
}
