import { join } from "node:path";
import { codeOf, GptserveError, messageOf } from "../base/index.js";
import type { Database } from "./database.js";
import { withLease } from "./leases.js";
import { migrate } from "./migrations.js";
import { certificateAdvice, describeDatabase, openPostgres } from "./postgres.js";
import { Records } from "./records.js";
import { openSqlite } from "./sqlite.js";

export interface StoreOptions {
  readonly dataDir: string;
  /** PostgreSQL, in place of SQLite in `dataDir`. */
  readonly databaseUrl?: string;
}

/** All lasting state. The database opens on first use, so a server that stores nothing never loads it. */
export class Store {
  readonly #options: StoreOptions;
  #opening: Promise<Database> | undefined;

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

  database(): Promise<Database> {
    this.#opening ??= this.#open().catch((error: unknown) => {
      this.#opening = undefined;
      throw error;
    });
    return this.#opening;
  }

  records<Value>(kind: string): Records<Value> {
    return new Records(() => this.database(), kind);
  }

  async close(): Promise<void> {
    const db = await this.#opening?.catch(() => undefined);
    this.#opening = undefined;
    await db?.close();
  }

  async #open(): Promise<Database> {
    const { dataDir, databaseUrl } = this.#options;
    const file = databaseUrl ? describeDatabase(databaseUrl) : join(dataDir, "gptserve.db");
    let db: Database | undefined;
    try {
      db = await (databaseUrl ? openPostgres(databaseUrl) : openSqlite(file));
      await migrate(db, file);
      // Only now, because changing the journal mode writes to the file.
      if (!databaseUrl) await db.query("PRAGMA journal_mode = WAL");
      return db;
    } catch (error) {
      await db?.close();
      if (codeOf(error) === "refused") throw error;
      throw new GptserveError("unavailable", `the store cannot be opened: ${messageOf(error)}`, {
        at: { file },
        fix: databaseUrl
          ? (certificateAdvice(error) ?? "Check --database-url, and that PostgreSQL is running.")
          : "Restore it from a backup, or use another --data-dir.",
        cause: error,
      });
    }
  }
}
