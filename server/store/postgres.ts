import type { Pool, PoolClient } from "pg";
import { GptserveError, messageOf } from "../base/index.js";
import { type Database, escapeText, type Statement, unescapeText } from "./database.js";

const CONNECT_MS = 5000;
const STATEMENT_MS = 15_000;

/** The URL without its user, password and options, for messages. */
export function describeDatabase(url: string): string {
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}${pathname}`;
}

/** Connections that neither hang nor crash us. A broken one is dropped, and the next query opens another. */
export async function createPool(url: string, max: number): Promise<Pool> {
  const { default: pg } = await import("pg");
  const { INT8, NUMERIC, TEXT } = pg.types.builtins;
  const types = new pg.TypeOverrides();
  types.setTypeParser(INT8, Number);
  types.setTypeParser(NUMERIC, Number);
  types.setTypeParser(TEXT, unescapeText);
  const pool = new pg.Pool({
    connectionString: url,
    fallback_application_name: "gptserve",
    max,
    types,
    keepAlive: true,
    allowExitOnIdle: true,
    connectionTimeoutMillis: CONNECT_MS,
    statement_timeout: STATEMENT_MS,
    // These two are for a peer that has gone silent.
    query_timeout: STATEMENT_MS + 1000,
    idle_in_transaction_session_timeout: STATEMENT_MS,
  });
  // The query that meets a broken connection reports it.
  const ignore = (): void => {};
  return pool.on("error", ignore).on("connect", (client) => client.on("error", ignore));
}

async function send<Row>(to: Pool | PoolClient, [sql, ...values]: Statement): Promise<Row[]> {
  let count = 0;
  const text = sql.replace(/'[^']*'|\?/g, (found) => (found === "?" ? `$${++count}` : found));
  return (await to.query(text, values.map(escapeText))).rows;
}

function unavailable(cause: unknown): never {
  // A host with several addresses fails with one error for each, and no message of its own.
  const reason = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
  throw new GptserveError("unavailable", `the database failed: ${reason}`, { cause });
}

export async function openPostgres(url: string): Promise<Database> {
  const pool = await createPool(url, 10);
  const batch = async (statements: readonly Statement[]): Promise<void> => {
    const client = await pool.connect();
    try {
      for (const statement of [["BEGIN"] as const, ...statements, ["COMMIT"] as const]) await send(client, statement);
      client.release();
    } catch (error) {
      // Closing the connection rolls back, even when it no longer answers.
      client.release(true);
      throw error;
    }
  };
  return {
    dialect: "postgres",
    query: <Row>(...statement: Statement) => send<Row>(pool, statement).catch(unavailable),
    batch: (statements) => batch(statements).catch(unavailable),
    close: () => pool.end(),
  };
}
