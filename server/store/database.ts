export type SqlValue = string | number | Buffer | null;

/** SQL with `?` for each value. */
export type Statement = readonly [sql: string, ...values: SqlValue[]];

/** The little that we need from a database engine. */
export interface Database {
  readonly dialect: "sqlite" | "postgres";
  query<Row>(...statement: Statement): Promise<Row[]>;
  /** Runs all of the statements or none. */
  batch(statements: readonly Statement[]): Promise<void>;
  close(): Promise<void>;
}

/** Neither engine gives back text that holds U+0000. This escape keeps the order of keys, and leaves JSON as it is. */
export function escapeText(value: SqlValue): SqlValue {
  return typeof value === "string" ? value.replaceAll("\x01", "\x01\x02").replaceAll("\0", "\x01\x01") : value;
}

export function unescapeText(text: string): string {
  return text.replaceAll("\x01\x01", "\0").replaceAll("\x01\x02", "\x01");
}
