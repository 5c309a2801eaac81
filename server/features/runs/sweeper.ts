import type { Limits } from "../../base/index.js";
import type { Statement, Store } from "../../store/index.js";
import { isKnownDead } from "./lease.js";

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
    try {
      await this.#takeFromTheDead();
      // On a queued run, heartbeat_at is when it was last put in the queue.
      const due = this.#isFirst ? Date.now() : Math.round(Date.now() - this.#limits.runLease * 1000);
      const sql =
        "UPDATE runs SET heartbeat_at = ? WHERE status = 'queued' AND app = ? AND heartbeat_at <= ? RETURNING id, created_at";
      const rows = await (await this.#store.database()).query<{ id: string; created_at: number }>(
        sql,
        Date.now(),
        this.#app,
        due,
      );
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
    const old = "SELECT id FROM runs WHERE app = ? AND updated_at < ? AND status NOT IN ('queued', 'running')";
    const places = ["run_steps WHERE run_id", "run_events WHERE run_id", "runs WHERE id"];
    const before = Math.round(Date.now() - life);
    await (await this.#store.database()).batch(
      places.map((place): Statement => [`DELETE FROM ${place} IN (${old})`, this.#app, before]),
    );
    return true;
  }

  async #takeFromTheDead(): Promise<void> {
    const db = await this.#store.database();
    const stale = Math.round(Date.now() - this.#limits.runLease * 1000);
    // Nobody could send a heartbeat during an outage, so after one all get a whole lease to show that they live.
    const mayJudge = this.#lastOutage < stale;
    const sql = "SELECT id, owner, heartbeat_at FROM runs WHERE status = 'running' AND app = ?";
    for (const run of await db.query<{ id: string; owner: string; heartbeat_at: number }>(sql, this.#app)) {
      if (!(mayJudge && run.heartbeat_at < stale) && !(db.dialect === "sqlite" && isKnownDead(run.owner))) continue;
      const requeue =
        "UPDATE runs SET status = 'queued', owner = NULL, heartbeat_at = 0 WHERE id = ? AND status = 'running' AND heartbeat_at = ?";
      await db.query(requeue, run.id, run.heartbeat_at);
    }
  }
}
