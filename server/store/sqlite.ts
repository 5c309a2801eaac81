import { closeSync, mkdirSync, openSync } from "node:fs";
import { dirname } from "node:path";
import { type Database, escapeText, type Statement, unescapeText } from "./database.js";

function decoded(row: Record<string, unknown>): unknown {
  for (const [column, value] of Object.entries(row)) {
    if (typeof value === "string") row[column] = unescapeText(value);
    else if (value instanceof ArrayBuffer) row[column] = Buffer.from(value);
  }
  return row;
}

export async function openSqlite(file: string): Promise<Database> {
  const { default: Sqlite } = await import("libsql");
  // It holds secrets, so only the owner may read it; SQLite gives its journal the same mode.
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  closeSync(openSync(file, "a", 0o600));
  const db = new Sqlite(file);
  db.exec("PRAGMA busy_timeout = 10000");
  const prepared = new Map<string, ReturnType<typeof db.prepare>>();
  const run = ([sql, ...values]: Statement): unknown[] => {
    const statement = prepared.get(sql) ?? db.prepare(sql);
    prepared.set(sql, statement);
    return (statement.all(values.map(escapeText)) as Record<string, unknown>[]).map(decoded);
  };
  return {
    dialect: "sqlite",
    query: async <Row>(...statement: Statement) => run(statement) as Row[],
    batch: async (statements) => void db.transaction(() => statements.forEach(run)).immediate(),
    close: async () => void db.close(),
  };
}
