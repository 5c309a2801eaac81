import { join } from "node:path";
import { codeOf, GptserveError, messageOf, settlesWithin } from "../base/index.js";
import type { Database } from "./database.js";
import type { Engine } from "./engine.js";
import { withLease } from "./leases.js";
import { migrate } from "./migrations.js";
import { openPostgres } from "./postgres.js";
import { certificateAdvice, describeDatabase } from "./postgres-pool.js";
import { Records, sweepRecords } from "./records.js";
import { openSqlite } from "./sqlite.js";

const PATIENCE_MS = 1500;

export interface StoreOptions {
  readonly dataDir: string;
  /** PostgreSQL, in place of SQLite in `dataDir`. */
  readonly databaseUrl?: string;
}

interface Opening {
  /** Settles once the code is loaded, without waiting for the database. */
  readonly engine: Promise<Engine>;
  readonly migrated: Promise<Database<unknown>>;
}

/** All lasting state. The database opens on first use, so a server that stores nothing never loads it. */
export class Store {
  readonly #options: StoreOptions;
  #opening: Opening | undefined;

  constructor(options: StoreOptions) {
    this.#options = options;
  }

  /** Whether processes on other machines may use it too. */
  get isShared(): boolean {
    return this.#options.databaseUrl !== undefined;
  }

  /** Replicas take turns at work of one name. SQLite serves one server, whose callers keep order in memory. */
  async exclusively<Result>(name: string, work: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    return this.isShared ? withLease(await this.database(), name, work, signal) : work();
  }

  /** `Tables` are the caller's own, as the migrations make them. */
  database<Tables>(): Promise<Database<Tables>> {
    return this.#open().migrated as Promise<Database<Tables>>;
  }

  records<Value>(kind: string): Records<Value> {
    return new Records(() => this.database(), kind);
  }

  /**
   * For quick queries that the caller can do without. It fails after `patienceMs`, though `work` goes on, and at once
   * while the database has been silent for that long. So only the first callers in an outage wait at all.
   */
  async promptly<Result>(work: () => Promise<Result>, patienceMs = PATIENCE_MS): Promise<Result> {
    const left = patienceMs - (await this.#silenceMs());
    const result = left > 0 ? work() : undefined;
    if (result && (await settlesWithin(result, left))) return result;
    throw new GptserveError("unavailable", `the store gave no answer in ${patienceMs / 1000} s`);
  }

  /** Like `promptly`, but a database that is only busy is waited for. `read` may run twice. */
  unlessSilent<Result>(read: () => Promise<Result>): Promise<Result> {
    return this.promptly(read).catch(async (error: unknown) => {
      if (!this.isShared || (await this.#silenceMs()) > PATIENCE_MS / 2) throw error;
      // Afresh, since the first may have met a dead connection.
      return read();
    });
  }

  /** Fails unless the store promptly takes a write, one that does no harm if it lands late. */
  checkWritable(): Promise<void> {
    return this.promptly(async () => sweepRecords(await this.database()));
  }

  async close(): Promise<void> {
    const opening = this.#opening;
    this.#opening = undefined;
    await (await opening?.engine.catch(() => undefined))?.close();
  }

  async #silenceMs(): Promise<number> {
    const engine = await this.#open().engine.catch(() => undefined);
    return engine?.silentSince === undefined ? 0 : performance.now() - engine.silentSince;
  }

  #open(): Opening {
    if (this.#opening) return this.#opening;
    const { dataDir, databaseUrl } = this.#options;
    const file = databaseUrl ? describeDatabase(databaseUrl) : join(dataDir, "gptserve.db");
    const kysely = import("./database.js");
    const engine = kysely.then(() => (databaseUrl ? openPostgres(databaseUrl) : openSqlite(file)));
    const migrated = engine.then(async (ready) => {
      await migrate(ready, file);
      // Only now, because changing the journal mode writes to the file.
      if (!databaseUrl) await ready.query({ sql: "PRAGMA journal_mode = WAL" });
      return new (await kysely).Database<unknown>(ready);
    });
    const explained = migrated.catch(async (error: unknown) => {
      // The next use tries again.
      if (this.#opening?.engine === engine) await this.close();
      throw codeOf(error) === "refused" ? error : this.#cannotOpen(file, error);
    });
    // Those who ask only promptly may have left by then.
    explained.catch(() => {});
    this.#opening = { engine, migrated: explained };
    return this.#opening;
  }

  #cannotOpen(file: string, cause: unknown): GptserveError {
    let fix: string | undefined = "Restore it from a backup, or use another --data-dir.";
    if (this.isShared) fix = certificateAdvice(cause) ?? "Check --database-url, and that PostgreSQL is running.";
    // A store that is only locked is not damaged.
    else if (codeOf(cause) === "unavailable") fix = undefined;
    return new GptserveError("unavailable", `the store cannot be opened: ${messageOf(cause)}`, {
      at: { file },
      fix,
      cause,
    });
  }
}
