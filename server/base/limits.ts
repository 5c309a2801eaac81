import { availableParallelism } from "node:os";
import { GptserveError, type Location } from "./errors.js";

const MB = 1024 * 1024;

interface LimitDefinition {
  readonly value: number;
  readonly unit: "bytes" | "seconds" | "count";
  readonly what: string;
}

/** Every limit. Each key is also a flag, a `GPTSERVE_*` variable and a key in gptserve.yaml. */
export const LIMITS = {
  maxRequestBytes: { value: 8 * MB, unit: "bytes", what: "size of a request body" },
  maxGptBytes: { value: 4 * MB, unit: "bytes", what: "size of a .gpt file" },
  maxOpenapiBytes: { value: 64 * MB, unit: "bytes", what: "size of an OpenAPI document" },
  maxOpenapiFiles: { value: 5000, unit: "count", what: "files that one OpenAPI document refers to" },
  maxDefinitionBytes: { value: 16 * 1024, unit: "bytes", what: "size of an OpenAPI tool's published definition" },
  maxAdvisedTools: { value: 100, unit: "count", what: "tools served without a warning" },
  maxOutputBytes: { value: 16 * MB, unit: "bytes", what: "size of a tool's output" },
  maxReplyBytes: { value: 100 * 1024, unit: "bytes", what: "size of an API's reply as a model gets it" },
  maxInlineFileBytes: { value: MB, unit: "bytes", what: "size of an API's file that is sent whole, not as a link" },
  maxKeptBytes: { value: 512 * MB, unit: "bytes", what: "size of all cut replies and linked files that are kept" },
  maxCallerKeptBytes: { value: 64 * MB, unit: "bytes", what: "size of the replies and files kept for one caller" },
  keptReplyExpiry: { value: 3600, unit: "seconds", what: "time that a cut reply or a linked file is kept" },
  maxUploadBytes: { value: 32 * MB, unit: "bytes", what: "size of the files that one call downloads or uploads" },
  maxDocumentBytes: { value: 64 * MB, unit: "bytes", what: "size of a document" },
  maxUnpackedBytes: { value: 128 * MB, unit: "bytes", what: "unpacked size of a document" },
  extractTimeout: { value: 120, unit: "seconds", what: "time to read one document" },
  maxApiAttempts: { value: 3, unit: "count", what: "attempts at one idempotent API request" },
  commandTimeout: { value: 600, unit: "seconds", what: "time for one command or HTTP call" },
  daemonStartTimeout: { value: 120, unit: "seconds", what: "time for a daemon to start" },
  mcpStartTimeout: { value: 60, unit: "seconds", what: "time for another MCP server to start, or to list its tools" },
  fetchTimeout: { value: 120, unit: "seconds", what: "time to fetch one remote source" },
  installTimeout: { value: 900, unit: "seconds", what: "time for one step of installing a tool's dependencies" },
  widgetBuildTimeout: { value: 120, unit: "seconds", what: "time to build one widget" },
  maxWidgetBytes: { value: 2 * MB, unit: "bytes", what: "size of a widget's page without a warning" },
  maxRemoteSources: { value: 5000, unit: "count", what: "URLs and repositories that the sources lead to" },
  shutdownTimeout: { value: 3, unit: "seconds", what: "time for calls to finish when the server stops" },
  tunnelTimeout: { value: 20, unit: "seconds", what: "time for the tunnel to open" },
  checkTimeout: { value: 15, unit: "seconds", what: "time for one request of check --url" },
  maxSseSessions: { value: 1000, unit: "count", what: "open streams of the old SSE transport" },
  maxCallerSseSessions: { value: 100, unit: "count", what: "open SSE streams of one caller" },
  sseIdleTimeout: { value: 1800, unit: "seconds", what: "time that an SSE stream may stay unused" },
  maxSseAge: { value: 86_400, unit: "seconds", what: "time that an SSE stream may stay open" },
  maxSessions: { value: 1000, unit: "count", what: "open MCP sessions, or subscription streams" },
  maxCallerSessions: { value: 100, unit: "count", what: "open MCP sessions of one signed-in caller" },
  sessionIdleTimeout: { value: 1800, unit: "seconds", what: "time that an MCP session may stay unused" },
  maxSubscriptions: { value: 100, unit: "count", what: "resources that one session subscribes to" },
  answerTimeout: { value: 600, unit: "seconds", what: "time for a client to answer a handler's question" },
  backgroundAfter: { value: 40, unit: "seconds", what: "time before a call becomes a background run" },
  maxRuns: { value: 16, unit: "count", what: "queued runs that one process works on at once" },
  maxQueuedRuns: { value: 1000, unit: "count", what: "runs waiting for their turn" },
  maxRunAttempts: { value: 25, unit: "count", what: "times that a run is started, crashes included" },
  runLease: { value: 20, unit: "seconds", what: "silence after which a run moves to another worker" },
  runExpiry: { value: 7 * 86_400, unit: "seconds", what: "time that an ended run is kept" },
  drainTimeout: { value: 20, unit: "seconds", what: "time for runs' steps to finish when the server stops" },
  chatExpiry: { value: 30 * 86_400, unit: "seconds", what: "time that an idle conversation is kept" },
  maxRunFiles: { value: 200, unit: "count", what: "files kept of one run" },
  maxRunFileBytes: { value: 32 * MB, unit: "bytes", what: "size of one file kept of a run" },
  maxRunBytes: { value: 256 * MB, unit: "bytes", what: "size of all files kept of one run" },
  maxWorkspaceEntries: { value: 5000, unit: "count", what: "files and folders searched for a run's files" },
  fileUrlExpiry: { value: 3600, unit: "seconds", what: "time that the URL of a run's file works" },
  maxRunStreams: { value: 200, unit: "count", what: "open streams of runs' events" },
  maxCallerRunStreams: { value: 20, unit: "count", what: "open streams of runs' events for one caller" },
  accessTokenExpiry: { value: 3600, unit: "seconds", what: "life of an access token" },
  refreshTokenExpiry: { value: 30 * 86_400, unit: "seconds", what: "life of an unused refresh token" },
  maxPasswordAttempts: { value: 10, unit: "count", what: "wrong passwords for one name in 15 minutes" },
  maxPendingClients: { value: 500, unit: "count", what: "registered OAuth clients that nobody has signed in through" },
  maxClientBytes: { value: 16 * 1024, unit: "bytes", what: "size of an OAuth client's metadata or keys" },
  secretLinkExpiry: { value: 600, unit: "seconds", what: "time that a link for entering a secret works" },
  maxModelTurns: { value: 50, unit: "count", what: "model turns in one tool call" },
  modelIdleTimeout: { value: 300, unit: "seconds", what: "time that a model may stay silent" },
  maxModelAttempts: { value: 5, unit: "count", what: "attempts at one model request" },
  maxContextTokens: { value: 400_000, unit: "count", what: "tokens sent to a model, beyond which a chat is trimmed" },
  maxCallDepth: { value: 16, unit: "count", what: "depth of nested tool calls" },
  maxWorkflowSteps: { value: 200, unit: "count", what: "steps and retries in one call of a workflow" },
  maxCommands: { value: 4 * availableParallelism(), unit: "count", what: "commands running at once" },
  maxQueuedCommands: { value: 256, unit: "count", what: "commands waiting for their turn" },
} as const satisfies Record<string, LimitDefinition>;

export type LimitName = keyof typeof LIMITS;
export type Limits = Readonly<Record<LimitName, number>>;

export const DEFAULT_LIMITS = Object.fromEntries(
  Object.entries(LIMITS).map(([name, { value }]) => [name, value]),
) as Limits;

export function flagOf(setting: string): string {
  return `--${setting.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function formatBytes(bytes: number): string {
  if (bytes >= MB) return `${Number((bytes / MB).toFixed(1))} MB`;
  return bytes >= 1024 ? `${Number((bytes / 1024).toFixed(1))} KB` : `${bytes} bytes`;
}

/** The refusal for `subject` passing a limit; it names the limit and its flag. */
export function overLimit(subject: string, name: LimitName, limits: Limits, at?: Location): GptserveError {
  const { unit, what } = LIMITS[name];
  const value = limits[name];
  const amount = unit === "bytes" ? formatBytes(value) : unit === "seconds" ? `${value} s` : String(value);
  return new GptserveError("limit", `${subject} is over the limit on the ${what} (${amount})`, {
    at,
    fix: `The owner can raise it with ${flagOf(name)}.`,
  });
}
