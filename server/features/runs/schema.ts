import type { Database } from "../../store/index.js";
import type { RunStatus } from "./types.js";

/** Times are in milliseconds. `request`, `progress`, `result`, `outcome` and `event` are JSON. */
export interface RunTables {
  runs: {
    id: string;
    app: string;
    user_id: string;
    status: RunStatus;
    request: string;
    progress: string | null;
    result: string | null;
    owner: string | null;
    attempts: number;
    /** On a queued run, when it was last put in the queue. */
    heartbeat_at: number;
    created_at: number;
    updated_at: number;
  };
  run_steps: { run_id: string; key: string; outcome: string };
  run_events: { run_id: string; seq: number; event: string };
  run_files: {
    id: string;
    run_id: string;
    path: string;
    user_id: string;
    size: number;
    modified_at: number;
    stored_at: number;
    content: Buffer | null;
  };
  run_file_notes: { run_id: string; note: string };
}

export type RunDatabase = Database<RunTables>;
