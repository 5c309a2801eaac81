import { createHash, randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { untilAborted } from "../base/index.js";
import type { Database } from "./database.js";

const LEASE_MS = 10_000;
const TAKE = `INSERT INTO records (kind, key, value, expires_at) VALUES ('lease', ?, ?, ?)
  ON CONFLICT (kind, key) DO UPDATE SET value = excluded.value, expires_at = excluded.expires_at
  WHERE records.expires_at <= ? RETURNING key`;
const HELD = "kind = 'lease' AND key = ? AND value = ?";

/** Waits until no other process holds `name`, and holds it during `work`. A dead holder's lease runs out. */
export async function withLease<Result>(
  db: Database,
  name: string,
  work: () => Promise<Result>,
  signal: AbortSignal = new AbortController().signal,
): Promise<Result> {
  const ours = [createHash("sha256").update(name).digest("base64url"), JSON.stringify(randomUUID())];
  while ((await db.query(TAKE, ...ours, Date.now() + LEASE_MS, Date.now())).length === 0) {
    await untilAborted(sleep(100), signal);
  }
  // An outage must not undo work that is under way or done; the lease then just runs out.
  const ignore = (): void => {};
  const renew = (): void =>
    void db.query(`UPDATE records SET expires_at = ? WHERE ${HELD}`, Date.now() + LEASE_MS, ...ours).catch(ignore);
  const heartbeat = setInterval(renew, LEASE_MS / 5).unref();
  try {
    return await work();
  } finally {
    clearInterval(heartbeat);
    await db.query(`DELETE FROM records WHERE ${HELD}`, ...ours).catch(ignore);
  }
}
