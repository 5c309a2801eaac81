import type { PoolClient } from "pg";
import { GptserveError, messageOf, settlesWithin } from "../base/index.js";
import { type Engine, escapeText, type Statement } from "./engine.js";
import { type Connections, createPool } from "./postgres-pool.js";

/** With the run queue's two, four processes fit in the 20 sessions of a default PgBouncer. */
const POOL_SIZE = { direct: 10, pooler: 3 };
/** A wait that is longer may be for a slow statement or for a silent database. A ping tells which. */
const SUSPECT_MS = 250;
const PING_MS = 1000;
const CLOSE_MS = 1000;

export async function openPostgres(url: string): Promise<Engine> {
  return new Postgres(url, await createPool(url, POOL_SIZE));
}

class Postgres implements Engine {
  readonly dialect = "postgres";
  silentSince: number | undefined;
  readonly #url: string;
  #current: Connections;
  /** A pool that was replaced, while its statements end. Only one at a time, to bound our connections. */
  #replaced: Connections | undefined;
  #isPinging = false;
  #isClosed = false;

  constructor(url: string, connections: Connections) {
    this.#url = url;
    this.#current = connections;
  }

  query<Row>(statement: Statement): Promise<Row[]> {
    return this.#withClient((client) => this.#send<Row>(client, statement));
  }

  batch(statements: readonly Statement[]): Promise<void> {
    return this.#withClient(async (client) => {
      for (const statement of [{ sql: "BEGIN" }, ...statements, { sql: "COMMIT" }]) await this.#send(client, statement);
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([this.#current.close(CLOSE_MS), this.#replaced?.close(0)]);
  }

  async #withClient<Result>(work: (client: PoolClient) => Promise<Result>): Promise<Result> {
    let client: PoolClient | undefined;
    try {
      client = await this.#connect();
      const result = await work(client);
      client.release();
      return result;
    } catch (error) {
      // Closing the connection rolls back, even when it no longer answers.
      client?.release(true);
      throw unavailable(error);
    }
  }

  #connect(): Promise<PoolClient> {
    const asked = this.#current;
    // A pool that is replaced serves nobody who still waits for it.
    return this.#watch(asked.pool.connect()).catch((error: unknown) =>
      asked === this.#current ? Promise.reject(error) : this.#current.pool.connect(),
    );
  }

  /** Statements have no names, because PgBouncer may run each on another connection. */
  async #send<Row>(client: PoolClient, { sql, parameters = [] }: Statement): Promise<Row[]> {
    const { rows } = await this.#watch(client.query(sql, parameters.map(escapeText)));
    this.silentSince = undefined;
    return rows;
  }

  #watch<Result>(answer: Promise<Result>): Promise<Result> {
    const timer = setTimeout(() => void this.#pingUntilAnswered(), SUSPECT_MS).unref();
    return answer.finally(() => clearTimeout(timer));
  }

  async #pingUntilAnswered(): Promise<void> {
    if (this.#isPinging) return;
    this.#isPinging = true;
    this.silentSince = performance.now();
    for (let misses = 0; this.silentSince !== undefined && !this.#isClosed; misses++) {
      if (misses === 1) await this.#replacePool();
      // A refusal is an answer too: it keeps nobody waiting.
      if (await settlesWithin(this.query({ sql: "SELECT 1" }), PING_MS)) this.silentSince = undefined;
    }
    this.#isPinging = false;
  }

  /** After a failover the open connections are dead and new ones work. Statements under way may still be answered. */
  async #replacePool(): Promise<void> {
    const fresh = await createPool(this.#url, POOL_SIZE);
    if (this.#replaced || this.#isClosed) return;
    [this.#replaced, this.#current] = [this.#current, fresh];
    void this.#replaced.close().then(() => {
      this.#replaced = undefined;
    });
  }
}

function unavailable(cause: unknown): GptserveError {
  // A host with several addresses fails with one error for each, and no message of its own.
  const reason = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
  if (!/read timeout|connection timeout|timeout exceeded/.test(reason))
    return new GptserveError("unavailable", `the database failed: ${reason}`, { cause });
  const fix = "It may be out of reach or overloaded, or a pooler such as PgBouncer may have no free session.";
  return new GptserveError("unavailable", "the database gave no answer in time", { fix, cause });
}
