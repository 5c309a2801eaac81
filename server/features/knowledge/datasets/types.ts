export interface Dataset {
  readonly id: string;
  readonly embeddingModel?: string;
  readonly dimensions?: number;
  readonly createdAt: number;
}

export interface KnowledgeFile {
  readonly id: string;
  readonly name: string;
  /** The path that it was read from, or the name that it was uploaded under. */
  readonly source: string;
  readonly title?: string;
  readonly mediaType: string;
  readonly size: number;
  readonly chunks: number;
}

export interface Place {
  readonly page?: number;
  readonly heading?: string;
  readonly row?: number;
}

export interface Chunk extends Place {
  readonly content: string;
  /** How many of its first characters repeat what came before. */
  readonly overlap: number;
}

export interface Passage {
  readonly id: string;
  readonly content: string;
  readonly metadata: Place & {
    readonly dataset: string;
    readonly fileId: string;
    readonly filename: string;
    readonly source: string;
    readonly title?: string;
  };
  /** From 0 to 1; comparable only within one answer. */
  readonly similarity_score: number;
}

export interface FileResult {
  readonly source: string;
  readonly id?: string;
  readonly status: "added" | "updated" | "unchanged" | "removed" | "skipped" | "failed";
  readonly chunks?: number;
  readonly reason?: string;
  readonly warnings?: readonly string[];
}

export interface IngestOptions {
  readonly recursive?: boolean;
  readonly ignoreExtensions?: readonly string[];
  readonly concurrency?: number;
  /** Replace the dataset's vectors with the configured model's. */
  readonly reembed?: boolean;
  readonly signal?: AbortSignal;
  readonly onStart?: (total: number) => void;
  readonly onFile?: (result: FileResult) => void;
  readonly mayRead?: (realPath: string) => boolean;
}

export interface RetrieveOptions {
  readonly topK?: number;
  readonly signal?: AbortSignal;
  readonly onWarning?: (message: string) => void;
}
