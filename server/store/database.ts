// The only file that imports Kysely's code, so that a process that opens no store never loads it.
import {
  type CompiledQuery,
  type DatabaseConnection,
  DummyDriver,
  Kysely,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  type QueryExecutorProvider,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
  sql,
} from "kysely";
import type { Dialect, Engine } from "./engine.js";

/** A query that is built and not yet run, from a query builder or from the `sql` tag. */
export interface Query {
  compile(db: QueryExecutorProvider): CompiledQuery;
}

const DIALECTS = {
  sqlite: [SqliteAdapter, SqliteQueryCompiler, SqliteIntrospector],
  postgres: [PostgresAdapter, PostgresQueryCompiler, PostgresIntrospector],
} as const;

/** Kysely on our engines. Results have no count of changed rows: ask for them with `returning`. */
export class Database<Tables> extends Kysely<Tables> {
  readonly dialect: Dialect;
  readonly sql = sql;
  readonly #engine: Engine;

  constructor(engine: Engine) {
    const [Adapter, Compiler, Introspector] = DIALECTS[engine.dialect];
    super({
      dialect: {
        createAdapter: () => new Adapter(),
        createQueryCompiler: () => new Compiler(),
        createIntrospector: (db) => new Introspector(db),
        createDriver: () => driverFor(engine),
      },
    });
    this.dialect = engine.dialect;
    this.#engine = engine;
  }

  /** Runs all of the queries or none. Unlike an open transaction, it holds no lock while our own code waits. */
  batch(queries: readonly Query[]): Promise<void> {
    return this.#engine.batch(queries.map((query) => query.compile(this)));
  }
}

function driverFor(engine: Engine): DummyDriver {
  const unsupported = (): never => {
    throw new Error("the store has no streams or open transactions; use batch()");
  };
  const connection: DatabaseConnection = {
    executeQuery: async (query) => ({ rows: await engine.query(query) }),
    streamQuery: unsupported,
  };
  return Object.assign(new DummyDriver(), { acquireConnection: async () => connection, beginTransaction: unsupported });
}
