import type { Database } from "./database.js";

const LIVE = "(expires_at IS NULL OR expires_at > ?)";
export const SWEEP = "DELETE FROM records WHERE expires_at <= ?";

/** JSON values of one kind, by key, each with an optional life in seconds. */
export class Records<Value> {
  readonly #database: () => Promise<Database>;
  readonly #kind: string;

  constructor(database: () => Promise<Database>, kind: string) {
    this.#database = database;
    this.#kind = kind;
  }

  get(key: string): Promise<Value | undefined> {
    return this.#one(`SELECT value FROM records WHERE kind = ? AND key = ? AND ${LIVE}`, key, Date.now());
  }

  /** The values whose keys start with `prefix`, in the order of their keys. */
  async list(prefix = ""): Promise<[key: string, value: Value][]> {
    const sql = `SELECT key, value FROM records WHERE kind = ? AND key >= ? AND key < ? AND ${LIVE} ORDER BY key`;
    const db = await this.#database();
    const rows = await db.query<{ key: string; value: string }>(
      sql,
      this.#kind,
      prefix,
      `${prefix}\u{10FFFF}`,
      Date.now(),
    );
    return rows.map(({ key, value }) => [key, JSON.parse(value) as Value]);
  }

  async set(key: string, value: Value, seconds?: number): Promise<void> {
    const sql = `INSERT INTO records (kind, key, value, expires_at) VALUES (?, ?, ?, ?)
      ON CONFLICT (kind, key) DO UPDATE SET value = excluded.value, expires_at = excluded.expires_at`;
    const expiry = seconds === undefined ? null : Math.round(Date.now() + seconds * 1000);
    const db = await this.#database();
    // Not in one transaction, in which two writers could each hold a row that the other needs.
    await db.query(SWEEP, Date.now());
    await db.query(sql, this.#kind, key, JSON.stringify(value), expiry);
  }

  /** Removes a value and returns it. Of several that try at once, only one gets it. */
  take(key: string): Promise<Value | undefined> {
    return this.#one(`DELETE FROM records WHERE kind = ? AND key = ? AND ${LIVE} RETURNING value`, key, Date.now());
  }

  /** Stores `value` unless the key has one, and returns the one that holds. Safe between processes. */
  async keepFirst(key: string, value: Value): Promise<Value> {
    const sql = `INSERT INTO records (kind, key, value) VALUES (?, ?, ?)
      ON CONFLICT (kind, key) DO UPDATE SET value = records.value RETURNING value`;
    return (await this.#one(sql, key, JSON.stringify(value))) ?? value;
  }

  async #one(sql: string, ...values: (string | number | null)[]): Promise<Value | undefined> {
    const [row] = await (await this.#database()).query<{ value: string }>(sql, this.#kind, ...values);
    return row && (JSON.parse(row.value) as Value);
  }
}
