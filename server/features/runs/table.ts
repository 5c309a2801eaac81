import { parseJson } from "../../base/index.js";
import type { RunEvent } from "../../runtime/index.js";
import type { Statement, Store } from "../../store/index.js";
import type { Run, RunStatus, StoredRequest } from "./types.js";

interface Row {
  readonly id: string;
  readonly status: RunStatus;
  readonly request: string;
  readonly progress: string | null;
  readonly result?: string | null;
  readonly created_at: number;
  readonly updated_at: number;
}

const SUMMARY = "id, status, request, progress, created_at, updated_at";
const EVENTS_AT_ONCE = 1000;

function toRun(row: Row): Run {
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

/** Stored runs, as those who only look at them or cancel them see them. */
export class RunTable {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  async get(id: string): Promise<Run | undefined> {
    if (!/^run_[\w-]{1,64}$/.test(id)) return undefined;
    const [row] = await this.#query<Row>(`SELECT ${SUMMARY}, result FROM runs WHERE id = ?`, id);
    return row && toRun(row);
  }

  /** Newest first, without their results. */
  async list({ user, limit }: { readonly user?: string; readonly limit: number }): Promise<Run[]> {
    const [filter, ...values] = user === undefined ? [""] : ["WHERE user_id = ?", user];
    const sql = `SELECT ${SUMMARY} FROM runs ${filter} ORDER BY created_at DESC LIMIT ?`;
    return (await this.#query<Row>(sql, ...values, limit)).map(toRun);
  }

  /** False if it had ended. Whoever works on it sees the change and stops. */
  async cancel(id: string): Promise<boolean> {
    const sql =
      "UPDATE runs SET status = 'cancelled', updated_at = ? WHERE id = ? AND status IN ('queued', 'running') RETURNING id";
    return (await this.#query(sql, Date.now(), id)).length > 0;
  }

  /** The next events, up to a thousand. */
  async events(id: string, afterSeq: number): Promise<{ seq: number; event: RunEvent }[]> {
    const sql = `SELECT seq, event FROM run_events WHERE run_id = ? AND seq > ? ORDER BY seq LIMIT ${EVENTS_AT_ONCE}`;
    const rows = await this.#query<{ seq: number; event: string }>(sql, id, afterSeq);
    return rows.map(({ seq, event }) => ({ seq, event: JSON.parse(event) as RunEvent }));
  }

  async counts(): Promise<Record<RunStatus, number>> {
    const rows = await this.#query<{ status: RunStatus; total: number }>(
      "SELECT status, COUNT(*) AS total FROM runs GROUP BY status",
    );
    const found = Object.fromEntries(rows.map(({ status, total }) => [status, Number(total)]));
    return { queued: 0, running: 0, succeeded: 0, failed: 0, cancelled: 0, ...found };
  }

  async #query<Result>(...statement: Statement): Promise<Result[]> {
    return (await this.#store.database()).query<Result>(...statement);
  }
}
