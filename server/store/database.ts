export type SqlValue = string | number | Buffer | null;

/** SQL with `?` for each value. */
export type Statement = readonly [sql: string, ...values: SqlValue[]];

/** The little that we need from a database engine. */
export interface Database {
  readonly dialect: "sqlite";
  query<Row>(...statement: Statement): Promise<Row[]>;
  /** Runs all of the statements or none. */
  batch(statements: readonly Statement[]): Promise<void>;
  close(): Promise<void>;
}
