import { setMaxListeners } from "node:events";
import { Socket } from "node:net";
import type { Pool } from "pg";
import { codeOf, settlesWithin } from "../base/index.js";
import { unescapeText } from "./engine.js";

const CONNECT_MS = 5000;
const STATEMENT_MS = 15_000;
/** By default PgBouncer has 20 sessions for all its clients, and each open connection holds one. So we take turns. */
const SHARING = { idleTimeoutMillis: 500, maxLifetimeSeconds: 2 };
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

/** The most connections that a pool opens, by what is at the other end. */
export interface PoolSize {
  readonly direct: number;
  readonly pooler: number;
}

export interface Connections {
  readonly pool: Pool;
  /** Cuts the connections that are still in use after `graceMs`, by default the longest that a statement may take. */
  close(graceMs?: number): Promise<void>;
}

/** Connections that neither hang nor crash us. A broken one is dropped, and the next query opens another. */
export async function createPool(url: string, size: PoolSize): Promise<Connections> {
  const { default: pg } = await import("pg");
  const { INT8, NUMERIC, TEXT } = pg.types.builtins;
  const types = new pg.TypeOverrides();
  types.setTypeParser(INT8, Number);
  types.setTypeParser(NUMERIC, Number);
  types.setTypeParser(TEXT, unescapeText);
  const timeouts = TIMEOUTS.filter((name) => !new URL(url).searchParams.has(name));
  const cut = new AbortController();
  setMaxListeners(0, cut.signal);
  const pool: Pool = new pg.Pool({
    connectionString: withVerifiedTls(url),
    fallback_application_name: "gptserve",
    max: size.direct,
    types,
    stream: () => new Socket({ signal: cut.signal }),
    keepAlive: true,
    allowExitOnIdle: true,
    connectionTimeoutMillis: CONNECT_MS,
    // For a database that has gone silent.
    query_timeout: STATEMENT_MS + 1000,
    async onConnect(client) {
      // Set afterwards, because PgBouncer refuses a connection that asks for them as it opens.
      const settings = timeouts.map((name) => `, set_config('${name}', '${STATEMENT_MS}', false)`);
      const { rows } = await client.query<{ pid: number }>(`SELECT pg_backend_pid() AS pid${settings.join("")}`);
      // A pooler greets us with a process id of its own making.
      if ("processID" in client && client.processID !== rows[0]?.pid)
        Object.assign(pool.options, { max: size.pooler, ...SHARING });
    },
  });
  // The query that meets a broken connection reports it.
  const ignore = (): void => {};
  pool.on("error", ignore).on("connect", (client) => client.on("error", ignore));
  let ending: Promise<void> | undefined;
  return {
    pool,
    async close(graceMs = STATEMENT_MS + 1000) {
      ending ??= pool.end();
      await settlesWithin(ending, graceMs);
      cut.abort();
    },
  };
}
