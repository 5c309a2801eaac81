import { closeSync, existsSync, mkdirSync, openSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, GptserveError } from "../base/index.js";
import { type Engine, escapeText, type Statement, unescapeText } from "./engine.js";

const LOCK_WAIT_MS = 10_000;
const LONGEST_PAUSE_MS = 25;
const MOST_PREPARED = 500;

function decoded(row: Record<string, unknown>): unknown {
  for (const [column, value] of Object.entries(row)) {
    if (typeof value === "string") row[column] = unescapeText(value);
    else if (value instanceof ArrayBuffer) row[column] = Buffer.from(value);
  }
  return row;
}

export async function openSqlite(file: string): Promise<Engine> {
  const { default: Sqlite } = await import("libsql");
  // It holds secrets, so only the owner may read it; SQLite gives its journal the same mode.
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  // Only if it is new: closing a file gives up the locks of this process's other connections to it.
  if (!existsSync(file)) closeSync(openSync(file, "a", 0o600));
  // The driver is synchronous, so SQLite's own wait for a lock would stop the whole process.
  const db = new Sqlite(file, { timeout: 0 });
  const prepared = new Map<string, ReturnType<typeof db.prepare>>();
  let lastWrite: Promise<unknown> = Promise.resolve();

  const run = ({ sql, parameters = [] }: Statement): unknown[] => {
    const statement = prepared.get(sql) ?? db.prepare(sql);
    if (prepared.size >= MOST_PREPARED) prepared.clear();
    prepared.set(sql, statement);
    return (statement.all(parameters.map(escapeText)) as Record<string, unknown>[]).map(decoded);
  };

  /** The lock is taken first, because a prepared statement that meets one stays open, and fails later commits. */
  const transact = <Result>(work: () => Result): Result => {
    db.exec("BEGIN IMMEDIATE");
    try {
      const result = work();
      db.exec("COMMIT");
      return result;
    } finally {
      // After some errors, such as a full disk, SQLite has rolled back by itself.
      if (db.inTransaction) db.exec("ROLLBACK");
    }
  };

  const whenUnlocked = async <Result>(work: () => Result, since = performance.now()): Promise<Result> => {
    for (let pause = 1; db.open; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
      try {
        return work();
      } catch (error) {
        if (!codeOf(error)?.startsWith("SQLITE_BUSY")) throw error;
        if (performance.now() - since >= LOCK_WAIT_MS) throw locked(error);
      }
      await sleep(pause);
    }
    throw new GptserveError("unavailable", "the store was closed");
  };

  /** Writes keep their order. Reads pass them, since in WAL mode a read needs no lock. */
  const write = <Result>(work: () => Result): Promise<Result> => {
    const since = performance.now();
    const result = lastWrite.then(() => whenUnlocked(() => transact(work), since));
    lastWrite = result.catch(() => {});
    return result;
  };

  return {
    dialect: "sqlite",
    query<Row>(statement: Statement) {
      const inTurn = /^\s*(?:select|pragma)\b/i.test(statement.sql) ? whenUnlocked : write;
      return inTurn(() => run(statement) as Row[]);
    },
    batch: (statements) => write(() => statements.forEach(run)),
    close: async () => void (db.open && db.close()),
  };
}

function locked(cause: unknown): GptserveError {
  return new GptserveError("unavailable", `another process kept the store locked for ${LOCK_WAIT_MS / 1000} s`, {
    fix: "Try again once that process has ended its transaction.",
    cause,
  });
}
