export interface Statement {
  readonly sql: string;
  readonly parameters?: readonly unknown[];
}

export type Dialect = "sqlite" | "postgres";

/** The little that we need from a database. No method blocks the event loop on a lock, or waits without end. */
export interface Engine {
  readonly dialect: Dialect;
  /** When the database was last asked for a sign of life, if it has given none since. */
  readonly silentSince?: number;
  query<Row>(statement: Statement): Promise<Row[]>;
  /** Runs all of the statements or none. */
  batch(statements: readonly Statement[]): Promise<void>;
  /** Statements that still wait then fail. */
  close(): Promise<void>;
}

/** Neither engine gives back text that holds U+0000. This escape keeps the order of keys, and leaves JSON as it is. */
export function escapeText(value: unknown): unknown {
  return typeof value === "string" ? value.replaceAll("\x01", "\x01\x02").replaceAll("\0", "\x01\x01") : value;
}

export function unescapeText(text: string): string {
  return text.replaceAll("\x01\x01", "\0").replaceAll("\x01\x02", "\x01");
}
