import { GptserveError } from "../base/index.js";
import type { Database, Statement } from "./database.js";

/** Entry N takes a store from version N to N + 1. A released entry never changes. */
const MIGRATIONS: readonly (readonly string[])[] = [
  [
    `CREATE TABLE records (
      kind TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL, expires_at BIGINT, PRIMARY KEY (kind, key))`,
    "CREATE INDEX records_expiry ON records (expires_at)",
  ],
];

async function versionOf(db: Database): Promise<number> {
  const tables = await db.query("SELECT name FROM sqlite_master WHERE name = 'versions'");
  if (tables.length === 0) return 0;
  const [row] = await db.query<{ version: number | null }>("SELECT MAX(version) AS version FROM versions");
  return row?.version ?? 0;
}

export async function migrate(db: Database, name: string): Promise<void> {
  const found = await versionOf(db);
  if (found > MIGRATIONS.length) {
    throw new GptserveError(
      "refused",
      `this store has version ${found}, and this gptserve knows ${MIGRATIONS.length}`,
      {
        at: { file: name },
        fix: "Upgrade gptserve, or use another --data-dir. The store was not changed.",
      },
    );
  }
  for (const [index, steps] of MIGRATIONS.entries()) {
    if (index < found) continue;
    const statements: Statement[] = [
      ["CREATE TABLE IF NOT EXISTS versions (version INTEGER PRIMARY KEY)"],
      ["INSERT INTO versions (version) VALUES (?)", index + 1],
      ...steps.map((sql): Statement => [sql]),
    ];
    await db.batch(statements).catch(async (error: unknown) => {
      // Another process that started at the same moment may have taken this step.
      if ((await versionOf(db)) <= index) throw error;
    });
  }
}
