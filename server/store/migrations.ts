import { GptserveError } from "../base/index.js";
import type { Engine } from "./engine.js";

/** Entry N takes a store from version N to N + 1. A released entry never changes. */
const MIGRATIONS: readonly (readonly (string | { readonly postgres: string })[])[] = [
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
  [
    `CREATE TABLE datasets (
      id TEXT PRIMARY KEY, key TEXT NOT NULL UNIQUE, model TEXT, dimensions INTEGER,
      chunks BIGINT NOT NULL, revision BIGINT NOT NULL, created_at BIGINT NOT NULL)`,
    `CREATE TABLE documents (
      id TEXT PRIMARY KEY, dataset TEXT NOT NULL, source TEXT NOT NULL, title TEXT, media_type TEXT NOT NULL,
      size BIGINT NOT NULL, hash TEXT NOT NULL, chunks INTEGER NOT NULL, codes BLOB)`,
    "CREATE INDEX documents_dataset ON documents (dataset)",
    "CREATE TABLE originals (document TEXT PRIMARY KEY, dataset TEXT NOT NULL, content BLOB NOT NULL)",
    `CREATE TABLE chunks (
      id INTEGER PRIMARY KEY AUTOINCREMENT, dataset TEXT NOT NULL, document TEXT NOT NULL, position INTEGER NOT NULL,
      hash TEXT NOT NULL, place TEXT NOT NULL, content TEXT NOT NULL)`,
    "CREATE INDEX chunks_document ON chunks (document, position)",
    "CREATE INDEX chunks_hash ON chunks (dataset, hash)",
    `CREATE TABLE vectors (
      dataset TEXT NOT NULL, hash TEXT NOT NULL, created_at BIGINT NOT NULL, vector BLOB NOT NULL, PRIMARY KEY (dataset, hash))`,
    // SQLite gets a full-text table with each dataset.
    { postgres: "CREATE TABLE chunk_terms (id BIGINT PRIMARY KEY, dataset TEXT NOT NULL, terms TSVECTOR NOT NULL)" },
    { postgres: "CREATE INDEX chunk_terms_terms ON chunk_terms USING GIN (terms)" },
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
    lock: ["SELECT pg_advisory_xact_lock(hashtext('gptserve migrations'))"],
    // Ranges of keys rely on byte order, whatever the database's locale.
    translate: (sql: string): string =>
      sql
        .replace(/\bTEXT\b/g, 'TEXT COLLATE "C"')
        .replace(/\bBLOB\b/g, "BYTEA")
        .replace("INTEGER PRIMARY KEY AUTOINCREMENT", "BIGSERIAL PRIMARY KEY"),
  },
} as const;

async function versionOf(db: Engine): Promise<number> {
  const tables = await db.query({ sql: DIALECTS[db.dialect].findVersions });
  if (tables.length === 0) return 0;
  const [row] = await db.query<{ version: number | null }>({ sql: "SELECT MAX(version) AS version FROM versions" });
  return row?.version ?? 0;
}

export async function migrate(db: Engine, name: string): Promise<void> {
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
    const statements = [
      ...lock,
      "CREATE TABLE IF NOT EXISTS versions (version INTEGER PRIMARY KEY)",
      `INSERT INTO versions (version) VALUES (${index + 1})`,
      ...steps
        .flatMap((step) => (typeof step === "string" ? step : db.dialect === "postgres" ? step.postgres : []))
        .map(translate),
    ];
    await db.batch(statements.map((sql) => ({ sql }))).catch(async (error: unknown) => {
      // Another process that started at the same moment may have taken this step.
      if ((await versionOf(db)) <= index) throw error;
    });
  }
}
