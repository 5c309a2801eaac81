import type { Limits } from "../../base/index.js";
import type { Store } from "../../store/index.js";
import { isKnownDead } from "./lease.js";
import type { RunTables } from "./schema.js";

const EXPIRY_CHECK_MS = 60_000;

/** Finds the runs that nobody works on, and removes old ones. */
export class Sweeper {
  readonly #store: Store;
  readonly #app: string;
  readonly #limits: Limits;
  #isFirst = true;
  #lastOutage = 0;
  #lastExpiry = 0;

  constructor(store: Store, app: string, limits: Limits) {
    this.#store = store;
    this.#app = app;
    this.#limits = limits;
  }

  /** The ids to queue again. */
  async neglected(): Promise<string[]> {
    const started = Date.now();
    const lease = this.#limits.runLease * 1000;
    try {
      await this.#takeFromTheDead();
      const rows = await (await this.#store.database<RunTables>())
        .updateTable("runs")
        .set({ heartbeat_at: Date.now() })
        .where((eb) => eb.and({ status: "queued", app: this.#app }))
        .where("heartbeat_at", "<=", this.#isFirst ? Date.now() : Math.round(Date.now() - lease))
        .returning(["id", "created_at"])
        .execute();
      // Whatever held us up held up the heartbeats too.
      if (Date.now() - started > lease / 2) this.#lastOutage = Date.now();
      this.#isFirst = false;
      return rows.sort((a, b) => a.created_at - b.created_at).map(({ id }) => id);
    } catch (error) {
      this.#lastOutage = Date.now();
      throw error;
    }
  }

  /** False if it was too soon to look. */
  async expire(): Promise<boolean> {
    const life = this.#limits.runExpiry * 1000;
    if (Date.now() - this.#lastExpiry < Math.min(life, EXPIRY_CHECK_MS)) return false;
    this.#lastExpiry = Date.now();
    const db = await this.#store.database<RunTables>();
    const old = db
      .selectFrom("runs")
      .select("id")
      .where("app", "=", this.#app)
      .where("updated_at", "<", Math.round(Date.now() - life))
      .where("status", "not in", ["queued", "running"]);
    await db.batch([
      db.deleteFrom("run_steps").where("run_id", "in", old),
      db.deleteFrom("run_events").where("run_id", "in", old),
      db.deleteFrom("runs").where("id", "in", old),
    ]);
    return true;
  }

  async #takeFromTheDead(): Promise<void> {
    const db = await this.#store.database<RunTables>();
    const stale = Math.round(Date.now() - this.#limits.runLease * 1000);
    // Nobody could send a heartbeat during an outage, so after one all get a whole lease to show that they live.
    const mayJudge = this.#lastOutage < stale;
    const running = db
      .selectFrom("runs")
      .select(["id", "owner", "heartbeat_at"])
      .where((eb) => eb.and({ status: "running", app: this.#app }));
    for (const { id, owner, heartbeat_at } of await running.execute()) {
      if (!(mayJudge && heartbeat_at < stale) && !(db.dialect === "sqlite" && owner && isKnownDead(owner))) continue;
      await db
        .updateTable("runs")
        .set({ status: "queued", owner: null, heartbeat_at: 0 })
        .where((eb) => eb.and({ id, status: "running", heartbeat_at }))
        .execute();
    }
  }
}
