import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import type { Expression, ExpressionBuilder, InsertQueryBuilder, SqlBool } from "kysely";
import { type JsonObject, parseJson, stringifyJson } from "../../base/index.js";
import type { Outcome, RunEvent } from "../../runtime/index.js";
import type { Store } from "../../store/index.js";
import type { RunDatabase, RunTables } from "./schema.js";
import type { Progress, RunRef, StoredRequest } from "./types.js";

/** A step's outcome, or null while it is under way. */
export type Steps = Map<string, Outcome | null>;

export interface Claimed {
  readonly request: StoredRequest;
  readonly createdAt: number;
  readonly attempts: number;
  readonly steps: Steps;
}

/** One process's hold on one run. Every write checks it, so a process that has lost the run can change nothing. */
export class Lease {
  readonly #store: Store;
  readonly #id: string;
  readonly #owner = `${hostname()} ${process.pid} ${randomBytes(8).toString("hex")}`;
  #lastSeq = 0;

  constructor(store: Store, id: string) {
    this.#store = store;
    this.#id = id;
  }

  /** Stores a call that is already under way here, with its steps so far. */
  async adopt({ createdAt }: RunRef, app: string, request: StoredRequest, steps: Steps): Promise<void> {
    const [db, now] = [await this.#db(), Date.now()];
    const run = db
      .insertInto("runs")
      .values({
        ...{ id: this.#id, app, user_id: request.caller.id, request: stringifyJson(request) },
        ...{ status: "running", owner: this.#owner, attempts: 1 },
        ...{ heartbeat_at: now, created_at: createdAt, updated_at: now },
      })
      .onConflict((conflict) => conflict.doNothing());
    await db.batch([run, ...[...steps].map(([key, outcome]) => this.#stepWrite(db, key, outcome))]);
  }

  /** Undefined if the run is not waiting for a worker. */
  async claim(): Promise<Claimed | undefined> {
    const [db, now] = [await this.#db(), Date.now()];
    const row = await db
      .updateTable("runs")
      .set({ status: "running", owner: this.#owner, heartbeat_at: now, updated_at: now })
      .set("attempts", (eb) => eb("attempts", "+", 1))
      .where((eb) => eb.and({ id: this.#id, status: "queued" }))
      .returning(["request", "created_at", "attempts"])
      .executeTakeFirst();
    if (!row) return undefined;
    const steps = await db.selectFrom("run_steps").select(["key", "outcome"]).where("run_id", "=", this.#id).execute();
    const events = db.selectFrom("run_events").where("run_id", "=", this.#id);
    this.#lastSeq = (await events.select(({ fn }) => fn.max("seq").as("seq")).executeTakeFirst())?.seq ?? 0;
    return {
      request: parseJson(row.request) as StoredRequest,
      createdAt: row.created_at,
      attempts: row.attempts,
      steps: new Map(steps.map(({ key, outcome }) => [key, JSON.parse(outcome) as Outcome | null])),
    };
  }

  async isHeld(): Promise<boolean> {
    return (await (await this.#db()).selectFrom("runs").select("id").where(this.#held).execute()).length > 0;
  }

  /** False if the run is no longer ours. */
  async writeStep(key: string, outcome: Outcome | null): Promise<boolean> {
    const write = this.#stepWrite(await this.#db(), key, outcome);
    return (await write.returning("key").execute()).length > 0;
  }

  /** A heartbeat, with what has happened since the last. */
  async report(progress: Progress, events: readonly RunEvent[]): Promise<void> {
    const [db, now] = [await this.#db(), Date.now()];
    const ifHeld = db.selectFrom("runs").where(this.#held);
    const inserts = events.map((event, index) =>
      db
        .insertInto("run_events")
        .columns(["run_id", "seq", "event"])
        .expression(
          ifHeld.select(({ cast, val }) => [
            "id",
            cast(val(this.#lastSeq + index + 1), "bigint").as("seq"),
            val(JSON.stringify(event)).as("event"),
          ]),
        )
        .onConflict((conflict) => conflict.doNothing()),
    );
    const beat = { progress: JSON.stringify(progress), heartbeat_at: now, updated_at: now };
    await db.batch([...inserts, db.updateTable("runs").set(beat).where(this.#held)]);
    this.#lastSeq += events.length;
  }

  async finish(result: JsonObject): Promise<void> {
    const db = await this.#db();
    const status = result.isError ? "failed" : "succeeded";
    await db.batch([
      db.deleteFrom("run_steps").where("run_id", "in", db.selectFrom("runs").select("id").where(this.#held)),
      db
        .updateTable("runs")
        .set({ status, result: JSON.stringify(result), updated_at: Date.now() })
        .where(this.#held),
    ]);
  }

  /** Gives the run back unfinished. That was no crash, so it does not count as an attempt. */
  async release(): Promise<void> {
    await (await this.#db())
      .updateTable("runs")
      .set((eb) => ({ status: "queued", owner: null, attempts: eb("attempts", "-", 1), heartbeat_at: 0 }))
      .where(this.#held)
      .execute();
  }

  readonly #held = (eb: ExpressionBuilder<RunTables, "runs">): Expression<SqlBool> =>
    eb.and({ id: this.#id, owner: this.#owner, status: "running" });

  #stepWrite(
    db: RunDatabase,
    key: string,
    outcome: Outcome | null,
  ): InsertQueryBuilder<RunTables, "run_steps", unknown> {
    const ifHeld = db.selectFrom("runs").where(this.#held);
    return db
      .insertInto("run_steps")
      .columns(["run_id", "key", "outcome"])
      .expression(ifHeld.select(({ val }) => ["id", val(key).as("key"), val(JSON.stringify(outcome)).as("outcome")]))
      .onConflict((conflict) =>
        conflict.columns(["run_id", "key"]).doUpdateSet(({ ref }) => ({ outcome: ref("excluded.outcome") })),
      );
  }

  #db(): Promise<RunDatabase> {
    return this.#store.database();
  }
}

/** Whether `owner` was a process on this machine that is gone, so that nobody need wait for its lease to end. */
export function isKnownDead(owner: string): boolean {
  const [host, pid] = owner.split(" ");
  if (host !== hostname()) return false;
  try {
    return !process.kill(Number(pid), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}
