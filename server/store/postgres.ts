import type { Pool, PoolClient } from "pg";
import { codeOf, GptserveError, messageOf } from "../base/index.js";
import { type Database, escapeText, type Statement, unescapeText } from "./database.js";

const CONNECT_MS = 5000;
const STATEMENT_MS = 15_000;
const TIMEOUTS = ["statement_timeout", "idle_in_transaction_session_timeout"];

/** The URL without its user, password and options, for messages. */
export function describeDatabase(url: string): string {
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}${pathname}`;
}

/** pg warns that its next version will stop verifying in these modes. Naming the strict mode keeps it verifying. */
function withVerifiedTls(url: string): string {
  if (new URL(url).searchParams.get("uselibpqcompat") === "true") return url;
  return url.replace(/(?<=[?&]sslmode=)(?:prefer|require|verify-ca)(?=&|$)/g, "verify-full");
}

/** The ways out, when the database's certificate is the reason that it cannot be reached. */
export function certificateAdvice(error: unknown): string | undefined {
  const codes = [error, error instanceof Error && error.cause].map((one) => codeOf(one) ?? "");
  if (!codes.some((code) => /CERT|UNABLE_TO_VERIFY/.test(code))) return undefined;
  return (
    "Add sslrootcert=FILE to --database-url, with the certificate of the database or of its authority, and use the " +
    "host name that it is made out to. Or put sslmode=no-verify there, which encrypts without checking who answers."
  );
}

/** Connections that neither hang nor crash us. A broken one is dropped, and the next query opens another. */
export async function createPool(url: string, max: number): Promise<Pool> {
  const { default: pg } = await import("pg");
  const { INT8, NUMERIC, TEXT } = pg.types.builtins;
  const types = new pg.TypeOverrides();
  types.setTypeParser(INT8, Number);
  types.setTypeParser(NUMERIC, Number);
  types.setTypeParser(TEXT, unescapeText);
  const timeouts = TIMEOUTS.filter((name) => !new URL(url).searchParams.has(name));
  const pool = new pg.Pool({
    connectionString: withVerifiedTls(url),
    fallback_application_name: "gptserve",
    max,
    types,
    keepAlive: true,
    allowExitOnIdle: true,
    connectionTimeoutMillis: CONNECT_MS,
    // For a database that has gone silent.
    query_timeout: STATEMENT_MS + 1000,
    // Set afterwards, because PgBouncer refuses a connection that asks for them as it opens.
    onConnect: (client) => client.query(timeouts.map((name) => `SET ${name} = ${STATEMENT_MS}`).join(";")),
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
