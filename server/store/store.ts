import { join } from "node:path";
import { GptserveError, messageOf } from "../base/index.js";
import type { Database } from "./database.js";
import { migrate } from "./migrations.js";
import { Records } from "./records.js";
import { openSqlite } from "./sqlite.js";

export interface StoreOptions {
  readonly dataDir: string;
}

/** All lasting state. The database opens on first use, so a server that stores nothing never loads it. */
export class Store {
  readonly #options: StoreOptions;
  #opening: Promise<Database> | undefined;

  constructor(options: StoreOptions) {
    this.#options = options;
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
    const file = join(this.#options.dataDir, "gptserve.db");
    let db: Database | undefined;
    try {
      db = await openSqlite(file);
      await migrate(db, file);
      // Only now, because changing the journal mode writes to the file.
      await db.query("PRAGMA journal_mode = WAL");
      return db;
    } catch (error) {
      await db?.close();
      if (error instanceof GptserveError) throw error;
      throw new GptserveError("unavailable", `the store cannot be opened: ${messageOf(error)}`, {
        at: { file },
        fix: "Restore it from a backup, or use another --data-dir.",
        cause: error,
      });
    }
  }
}
