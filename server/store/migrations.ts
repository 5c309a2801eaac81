import { GptserveError } from "../base/index.js";
import type { Database, Statement } from "./database.js";

/** Entry N takes a store from version N to N + 1. A released entry never changes. */
const MIGRATIONS: readonly (readonly string[])[] = [
  [
    `CREATE TABLE records (
      kind TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL, expires_at BIGINT, PRIMARY KEY (kind, key))`,
    "CREATE INDEX records_expiry ON records (expires_at)",
  ],
  [
    `CREATE TABLE runs (
      id TEXT PRIMARY KEY, app TEXT NOT NULL, user_id TEXT NOT NULL, status TEXT NOT NULL, request TEXT NOT NULL,
      progress TEXT, result TEXT, owner TEXT, attempts INTEGER NOT NULL,
      heartbeat_at BIGINT NOT NULL, created_at BIGINT NOT NULL, updated_at BIGINT NOT NULL)`,
    "CREATE INDEX runs_status ON runs (status, app)",
    "CREATE INDEX runs_user ON runs (user_id, created_at)",
    "CREATE TABLE run_steps (run_id TEXT NOT NULL, key TEXT NOT NULL, outcome TEXT NOT NULL, PRIMARY KEY (run_id, key))",
    "CREATE TABLE run_events (run_id TEXT NOT NULL, seq BIGINT NOT NULL, event TEXT NOT NULL, PRIMARY KEY (run_id, seq))",
  ],
  [
    `CREATE TABLE run_files (
      id TEXT PRIMARY KEY, run_id TEXT NOT NULL, path TEXT NOT NULL, user_id TEXT NOT NULL, size BIGINT NOT NULL,
      modified_at BIGINT NOT NULL, stored_at BIGINT NOT NULL, content BLOB)`,
    "CREATE INDEX run_files_run ON run_files (run_id)",
    "CREATE INDEX run_files_user ON run_files (user_id, stored_at)",
    "CREATE TABLE run_file_notes (run_id TEXT PRIMARY KEY, note TEXT NOT NULL)",
  ],
];

const DIALECTS = {
  sqlite: {
    findVersions: "SELECT 1 FROM sqlite_master WHERE name = 'versions'",
    // A batch already locks the whole file.
    lock: [],
    translate: (sql: string): string => sql,
  },
  postgres: {
    findVersions: "SELECT 1 FROM pg_tables WHERE tablename = 'versions' AND schemaname = current_schema()",
    lock: [["SELECT pg_advisory_xact_lock(hashtext('gptserve migrations'))"]],
    // Ranges of keys rely on byte order, whatever the database's locale.
    translate: (sql: string): string => sql.replace(/\bTEXT\b/g, 'TEXT COLLATE "C"').replace(/\bBLOB\b/g, "BYTEA"),
  },
} as const;

async function versionOf(db: Database): Promise<number> {
  const tables = await db.query(DIALECTS[db.dialect].findVersions);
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
        fix: `Upgrade gptserve, or use another ${db.dialect === "sqlite" ? "--data-dir" : "--database-url"}. The store was not changed.`,
      },
    );
  }
  const { lock, translate } = DIALECTS[db.dialect];
  for (const [index, steps] of MIGRATIONS.entries()) {
    if (index < found) continue;
    const statements: Statement[] = [
      ...lock,
      ["CREATE TABLE IF NOT EXISTS versions (version INTEGER PRIMARY KEY)"],
      ["INSERT INTO versions (version) VALUES (?)", index + 1],
      ...steps.map((sql): Statement => [translate(sql)]),
    ];
    await db.batch(statements).catch(async (error: unknown) => {
      // Another process that started at the same moment may have taken this step.
      if ((await versionOf(db)) <= index) throw error;
    });
  }
}
