import { createHash, randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { untilAborted } from "../base/index.js";
import type { Database } from "./database.js";
import type { RecordTables } from "./records.js";

const LEASE_MS = 10_000;

/** Waits until no other process holds `name`, and holds it during `work`. A dead holder's lease runs out. */
export async function withLease<Result>(
  db: Database<RecordTables>,
  name: string,
  work: () => Promise<Result>,
  signal: AbortSignal = new AbortController().signal,
): Promise<Result> {
  const key = createHash("sha256").update(name).digest("base64url");
  const ours = { kind: "lease", key, value: JSON.stringify(randomUUID()) };
  const fresh = (): RecordTables["records"] => ({ ...ours, expires_at: Date.now() + LEASE_MS });
  const take = (): Promise<unknown> =>
    db
      .insertInto("records")
      .values(fresh())
      .onConflict((conflict) =>
        conflict.columns(["kind", "key"]).doUpdateSet(fresh()).where("records.expires_at", "<=", Date.now()),
      )
      .returning("key")
      .executeTakeFirst();
  while (!(await take())) await untilAborted(sleep(100), signal);
  // An outage must not undo work that is under way or done; the lease then just runs out.
  const ignore = (): void => {};
  const renew = (): void =>
    void db
      .updateTable("records")
      .set(fresh())
      .where((eb) => eb.and(ours))
      .execute()
      .catch(ignore);
  const heartbeat = setInterval(renew, LEASE_MS / 5).unref();
  try {
    return await work();
  } finally {
    clearInterval(heartbeat);
    await db
      .deleteFrom("records")
      .where((eb) => eb.and(ours))
      .execute()
      .catch(ignore);
  }
}
