import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import { type JsonObject, parseJson, stringifyJson } from "../../base/index.js";
import type { Outcome, RunEvent } from "../../runtime/index.js";
import type { Database, Statement, Store } from "../../store/index.js";
import type { Progress, RunRef, StoredRequest } from "./types.js";

/** A step's outcome, or null while it is under way. */
export type Steps = Map<string, Outcome | null>;

export interface Claimed {
  readonly request: StoredRequest;
  readonly createdAt: number;
  readonly attempts: number;
  readonly steps: Steps;
}

const HELD = "id = ? AND owner = ? AND status = 'running'";
const IF_HELD = `WHERE EXISTS (SELECT 1 FROM runs WHERE ${HELD})`;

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
    const now = Date.now();
    const sql = `INSERT INTO runs (id, app, user_id, status, request, owner, attempts, heartbeat_at, created_at, updated_at)
      VALUES (?, ?, ?, 'running', ?, ?, 1, ?, ?, ?) ON CONFLICT (id) DO NOTHING`;
    const row: Statement = [
      sql,
      this.#id,
      app,
      request.caller.id,
      stringifyJson(request),
      this.#owner,
      now,
      createdAt,
      now,
    ];
    await (await this.#db()).batch([row, ...[...steps].map(([key, outcome]) => this.#stepWrite(key, outcome))]);
  }

  /** Undefined if the run is not waiting for a worker. */
  async claim(): Promise<Claimed | undefined> {
    const db = await this.#db();
    const sql = `UPDATE runs SET status = 'running', owner = ?, attempts = attempts + 1, heartbeat_at = ?, updated_at = ?
      WHERE id = ? AND status = 'queued' RETURNING request, created_at, attempts`;
    type Row = { request: string; created_at: number; attempts: number };
    const [row] = await db.query<Row>(sql, this.#owner, Date.now(), Date.now(), this.#id);
    if (!row) return undefined;
    const steps = await db.query<{ key: string; outcome: string }>(
      "SELECT key, outcome FROM run_steps WHERE run_id = ?",
      this.#id,
    );
    const [last] = await db.query<{ seq: number | null }>(
      "SELECT MAX(seq) AS seq FROM run_events WHERE run_id = ?",
      this.#id,
    );
    this.#lastSeq = last?.seq ?? 0;
    return {
      request: parseJson(row.request) as StoredRequest,
      createdAt: row.created_at,
      attempts: row.attempts,
      steps: new Map(steps.map(({ key, outcome }) => [key, JSON.parse(outcome) as Outcome | null])),
    };
  }

  async isHeld(): Promise<boolean> {
    return (await (await this.#db()).query(`SELECT id FROM runs WHERE ${HELD}`, this.#id, this.#owner)).length > 0;
  }

  /** False if the run is no longer ours. */
  async writeStep(key: string, outcome: Outcome | null): Promise<boolean> {
    return (await (await this.#db()).query(...this.#stepWrite(key, outcome))).length > 0;
  }

  /** A heartbeat, with what has happened since the last. */
  async report(progress: Progress, events: readonly RunEvent[]): Promise<void> {
    const insert = `INSERT INTO run_events (run_id, seq, event) SELECT ?, CAST(? AS BIGINT), ? ${IF_HELD} ON CONFLICT DO NOTHING`;
    const now = Date.now();
    await (await this.#db()).batch([
      ...events.map(
        (event, index): Statement => [
          insert,
          this.#id,
          this.#lastSeq + index + 1,
          JSON.stringify(event),
          this.#id,
          this.#owner,
        ],
      ),
      [
        `UPDATE runs SET progress = ?, heartbeat_at = ?, updated_at = ? WHERE ${HELD}`,
        JSON.stringify(progress),
        now,
        now,
        this.#id,
        this.#owner,
      ],
    ]);
    this.#lastSeq += events.length;
  }

  async finish(result: JsonObject): Promise<void> {
    const status = result.isError ? "failed" : "succeeded";
    await (await this.#db()).batch([
      [`DELETE FROM run_steps WHERE run_id IN (SELECT id FROM runs WHERE ${HELD})`, this.#id, this.#owner],
      [
        `UPDATE runs SET status = ?, result = ?, updated_at = ? WHERE ${HELD}`,
        status,
        JSON.stringify(result),
        Date.now(),
        this.#id,
        this.#owner,
      ],
    ]);
  }

  /** Gives the run back unfinished. That was no crash, so it does not count as an attempt. */
  async release(): Promise<void> {
    const sql = `UPDATE runs SET status = 'queued', owner = NULL, attempts = attempts - 1, heartbeat_at = 0 WHERE ${HELD}`;
    await (await this.#db()).query(sql, this.#id, this.#owner);
  }

  #stepWrite(key: string, outcome: Outcome | null): Statement {
    const sql = `INSERT INTO run_steps (run_id, key, outcome) SELECT ?, ?, ? ${IF_HELD}
      ON CONFLICT (run_id, key) DO UPDATE SET outcome = excluded.outcome RETURNING key`;
    return [sql, this.#id, key, JSON.stringify(outcome), this.#id, this.#owner];
  }

  #db(): Promise<Database> {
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
