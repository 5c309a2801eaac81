import type { Problem } from "../base/index.js";

/** The directives that name other tools. The names are those of upstream's JSON. */
export const REFERENCE_FIELDS = [
  "tools",
  "globalTools",
  "agents",
  "context",
  "credentials",
  "inputFilters",
  "outputFilters",
  "export",
  "exportContext",
  "exportCredentials",
  "exportInputFilters",
  "exportOutputFilters",
] as const;
export type ReferenceField = (typeof REFERENCE_FIELDS)[number];

/** A piece of text and the line on which it starts. */
export interface Placed {
  readonly text: string;
  readonly line: number;
}

/** The directives that hold one value. */
export interface Settings {
  name?: string;
  description?: string;
  type?: string;
  modelName?: string;
  globalModelName?: string;
  modelProvider?: boolean;
  chat?: boolean;
  cache?: boolean;
  stdin?: boolean;
  vision?: boolean;
  jsonResponse?: boolean;
  internalPrompt?: boolean;
  maxTokens?: number;
  temperature?: number;
}

export type Field = ReferenceField | keyof Settings | "parameter" | "metadata";

export interface Directive {
  readonly kind: "directive";
  readonly field: Field;
  /** With its continuation lines joined on. */
  readonly value: string;
  /** The text after the colon, then each continuation line as written. */
  readonly lines: readonly string[];
  readonly line: number;
}

/** A header line without meaning: a comment, the interpreter line or a dropped key. */
export interface Remark extends Placed {
  readonly kind: "remark";
}

export interface ToolDefinition {
  readonly settings: Readonly<Settings>;
  readonly references: Readonly<Record<ReferenceField, readonly Placed[]>>;
  /** Descriptions by name. */
  readonly parameters: ReadonlyMap<string, Placed>;
  readonly metadata: ReadonlyMap<string, Placed>;
}

/** What stands between two separators. A block of only comments is one too, so that nothing is lost. */
export interface ToolBlock {
  readonly kind: "tool";
  readonly line: number;
  readonly header: readonly (Directive | Remark)[];
  readonly body: Placed;
}

export interface TextBlock extends Placed {
  readonly kind: "text";
  /** Comments above its `!word` line. */
  readonly header: readonly Remark[];
}

export type Block = ToolBlock | TextBlock;

export interface ParsedTool extends ToolDefinition {
  readonly block: ToolBlock;
}

export interface GptDocument {
  readonly file: string;
  readonly blocks: readonly Block[];
  readonly tools: readonly ParsedTool[];
  readonly warnings: readonly Problem[];
}
