import type { Limits } from "../base/index.js";

/** Settings that apply to all that one source holds. */
export interface SourceOptions {
  readonly baseUrl?: string;
}

export interface Source extends SourceOptions {
  /** A path, absolute or from the working folder. */
  readonly source: string;
}

export interface LoadOptions {
  readonly limits: Limits;
  /** For sources that set none of their own, and for files that are only referred to. */
  readonly defaults?: SourceOptions;
  /** Metadata by tool name or glob. It wins over a file's own, and later entries over earlier ones. */
  readonly metadata?: Readonly<Record<string, Readonly<Record<string, string>>>>;
}
