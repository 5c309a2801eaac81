import { parseJson, stringifyJson } from "../../base/index.js";
import type { RunEvent } from "../../runtime/index.js";
import type { Store } from "../../store/index.js";
import type { RunDatabase, RunTables } from "./schema.js";
import type { Run, RunStatus, StoredRequest } from "./types.js";

const SUMMARY = ["id", "status", "request", "progress", "created_at", "updated_at"] as const;
const TIMES = ["heartbeat_at", "created_at", "updated_at"] as const;
const EVENTS_AT_ONCE = 1000;

function toRun(row: Pick<RunTables["runs"], (typeof SUMMARY)[number]> & { result?: string | null }): Run {
  const request = parseJson(row.request, "string") as StoredRequest;
  return {
    id: row.id,
    user: request.caller.id,
    tool: request.tool,
    status: row.status,
    request,
    progress: row.progress ? JSON.parse(row.progress) : { message: "", calls: [] },
    result: row.result ? JSON.parse(row.result) : undefined,
    createdAt: row.created_at,
    updatedAt: row.updated_at,
  };
}

/** Stored runs, as those who do not work on them see them. */
export class RunTable {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  /** Stores a queued run. False if the app has `most` of those already. */
  async add(id: string, app: string, request: StoredRequest, most: number): Promise<boolean> {
    const [db, now] = [await this.#db(), Date.now()];
    const queued = db.selectFrom("runs").where((eb) => eb.and({ status: "queued", app }));
    const texts = { id, app, user_id: request.caller.id, status: "queued", request: stringifyJson(request) };
    const row = db
      .selectNoFrom(({ val, lit, cast }) => [
        ...Object.entries(texts).map(([column, text]) => val(text).as(column)),
        lit(0).as("attempts"),
        ...TIMES.map((column) => cast(val(now), "bigint").as(column)),
      ])
      .where((eb) => eb(queued.select(db.fn.countAll().as("total")), "<", most));
    const insert = db.insertInto("runs").columns(["id", "app", "user_id", "status", "request", "attempts", ...TIMES]);
    return (await insert.expression(row).returning("id").execute()).length > 0;
  }

  async get(id: string): Promise<Run | undefined> {
    if (!/^run_[\w-]{1,64}$/.test(id)) return undefined;
    const db = await this.#db();
    const row = await db.selectFrom("runs").select(SUMMARY).select("result").where("id", "=", id).executeTakeFirst();
    return row && toRun(row);
  }

  /** Newest first, without their results. */
  async list({ user, limit }: { readonly user?: string; readonly limit: number }): Promise<Run[]> {
    const all = (await this.#db()).selectFrom("runs").select(SUMMARY).orderBy("created_at", "desc").limit(limit);
    return (await (user === undefined ? all : all.where("user_id", "=", user)).execute()).map(toRun);
  }

  /** False if it had ended. Whoever works on it sees the change and stops. */
  async cancel(id: string): Promise<boolean> {
    const cancelled = await (await this.#db())
      .updateTable("runs")
      .set({ status: "cancelled", updated_at: Date.now() })
      .where("id", "=", id)
      .where("status", "in", ["queued", "running"])
      .returning("id")
      .execute();
    return cancelled.length > 0;
  }

  /** The next events, up to a thousand. */
  async events(id: string, afterSeq: number): Promise<{ seq: number; event: RunEvent }[]> {
    const rows = await (await this.#db())
      .selectFrom("run_events")
      .select(["seq", "event"])
      .where("run_id", "=", id)
      .where("seq", ">", afterSeq)
      .orderBy("seq")
      .limit(EVENTS_AT_ONCE)
      .execute();
    return rows.map(({ seq, event }) => ({ seq, event: JSON.parse(event) as RunEvent }));
  }

  async counts(): Promise<Record<RunStatus, number>> {
    const rows = await this.#store.unlessSilent(async () => {
      const db = await this.#db();
      return db
        .selectFrom("runs")
        .select(["status", db.fn.countAll<number>().as("total")])
        .groupBy("status")
        .execute();
    });
    const found = Object.fromEntries(rows.map(({ status, total }) => [status, total]));
    return { queued: 0, running: 0, succeeded: 0, failed: 0, cancelled: 0, ...found };
  }

  #db(): Promise<RunDatabase> {
    return this.#store.database();
  }
}
