/** A place in a source: a path or URL, and a line counted from 1. */
export interface Location {
  readonly file: string;
  readonly line?: number;
}

export type ErrorCode =
  /** A file, setting or argument is wrong. */
  | "invalid"
  | "not_found"
  /** A guard said no. */
  | "refused"
  /** A stated limit was passed. */
  | "limit"
  /** A tool, API or model ran and failed. */
  | "failed"
  /** Something that we depend on cannot be reached or is not configured. */
  | "unavailable"
  | "cancelled"
  /** The user must enter something on one of our pages first. It ends the run, as a model cannot help. */
  | "input_needed"
  /** `sys.abort`: ends the whole run instead of going back to the model. */
  | "aborted";

export interface ErrorDetails {
  readonly at?: Location;
  /** The way out, as a sentence. */
  readonly fix?: string;
  readonly cause?: unknown;
}

/** Something wrong with a source that does not stop the others from being served. */
export interface Problem {
  readonly severity: "error" | "warning";
  readonly message: string;
  readonly at?: Location;
  readonly fix?: string;
}

/** The one error class. `message` is complete: place, reason and fix. */
export class GptserveError extends Error {
  override readonly name = "GptserveError";
  readonly code: ErrorCode;
  readonly reason: string;
  readonly at: Location | undefined;
  readonly fix: string | undefined;

  constructor(code: ErrorCode, reason: string, details: ErrorDetails = {}) {
    super(describeProblem({ message: reason, ...details }), { cause: details.cause });
    this.code = code;
    this.reason = reason;
    this.at = details.at;
    this.fix = details.fix;
  }
}

export function describeProblem({ message, at, fix }: Omit<Problem, "severity">): string {
  const place = at ? `${at.file}${at.line ? `:${at.line}` : ""}: ` : "";
  if (!fix) return place + message;
  return `${place}${message}${/[.!?\n]$/.test(message) ? "" : "."} ${fix}`;
}

/** Records a thrown error, placed at `at` unless it knows its own place. */
export function toProblem(error: unknown, at?: Location): Problem {
  if (error instanceof GptserveError) {
    return { severity: "error", message: error.reason, at: error.at ?? at, fix: error.fix };
  }
  return { severity: "error", message: messageOf(error), at };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of one of our errors or of a system error such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}
