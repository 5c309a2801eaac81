import type { Expression, ExpressionBuilder, SqlBool } from "kysely";
import type { Database } from "./database.js";

export interface RecordTables {
  records: { kind: string; key: string; value: string; expires_at: number | null };
}

export async function sweepRecords(db: Database<RecordTables>): Promise<void> {
  await db.deleteFrom("records").where("expires_at", "<=", Date.now()).execute();
}

/** JSON values of one kind, by key, each with an optional life in seconds. */
export class Records<Value> {
  readonly #database: () => Promise<Database<RecordTables>>;
  readonly #kind: string;

  constructor(database: () => Promise<Database<RecordTables>>, kind: string) {
    this.#database = database;
    this.#kind = kind;
  }

  async get(key: string): Promise<Value | undefined> {
    const db = await this.#database();
    const query = db.selectFrom("records").select("value").where(this.#isLive).where("key", "=", key);
    const row = await query.executeTakeFirst();
    return row && JSON.parse(row.value);
  }

  /** The values whose keys start with `prefix`, in the order of their keys. */
  async list(prefix = ""): Promise<[key: string, value: Value][]> {
    const rows = await (await this.#database())
      .selectFrom("records")
      .select(["key", "value"])
      .where(this.#isLive)
      .where("key", ">=", prefix)
      .where("key", "<", `${prefix}\u{10FFFF}`)
      .orderBy("key")
      .execute();
    return rows.map(({ key, value }) => [key, JSON.parse(value)]);
  }

  async set(key: string, value: Value, seconds?: number): Promise<void> {
    const expiry = seconds === undefined ? null : Math.round(Date.now() + seconds * 1000);
    const db = await this.#database();
    // Not in one transaction, in which two writers could each hold a row that the other needs.
    await sweepRecords(db);
    await db
      .insertInto("records")
      .values({ kind: this.#kind, key, value: JSON.stringify(value), expires_at: expiry })
      .onConflict((conflict) =>
        conflict
          .columns(["kind", "key"])
          .doUpdateSet(({ ref }) => ({ value: ref("excluded.value"), expires_at: expiry })),
      )
      .execute();
  }

  /** Removes a value and returns it. Of several that try at once, only one gets it. */
  async take(key: string): Promise<Value | undefined> {
    const db = await this.#database();
    const query = db.deleteFrom("records").where(this.#isLive).where("key", "=", key).returning("value");
    const row = await query.executeTakeFirst();
    return row && JSON.parse(row.value);
  }

  /** Stores `value` unless the key has one, and returns the one that holds. Safe between processes. */
  async keepFirst(key: string, value: Value): Promise<Value> {
    // Nearly always it has one, and reading it needs no lock.
    const kept = await this.get(key);
    if (kept !== undefined) return kept;
    const row = await (await this.#database())
      .insertInto("records")
      .values({ kind: this.#kind, key, value: JSON.stringify(value) })
      .onConflict((conflict) => conflict.columns(["kind", "key"]).doUpdateSet({ key }))
      .returning("value")
      .executeTakeFirstOrThrow();
    return JSON.parse(row.value);
  }

  readonly #isLive = (eb: ExpressionBuilder<RecordTables, "records">): Expression<SqlBool> =>
    eb("kind", "=", this.#kind).and(eb("expires_at", "is", null).or("expires_at", ">", Date.now()));
}
