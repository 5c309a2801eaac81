import { setImmediate } from "node:timers/promises";
import type { Operation } from "../types.js";
import { listingOf } from "./listing.js";
import { type Reading, readOperation } from "./reading.js";
import { recordPath } from "./records.js";
import { addressOf, groupOperations, Homes, resourcesOf, roleIn } from "./resources.js";
import { placeOperations } from "./roles.js";
import { idFinder } from "./suppliers.js";
import type { Links, OperationLinks } from "./types.js";

/** Other callers get a turn after this many operations. */
const BATCH = 100;

/**
 * Works out the links among operations of one API. Give it those that are served, and it names no others. It reads
 * the document's responses, so call it when the links are first needed, and keep the result.
 */
export async function linkOperations(operations: readonly Operation[]): Promise<Links> {
  // Asked for together, so that a document that cannot be opened again is tried once.
  const all = await Promise.all(operations.map(async (one) => [one, await one.responses()] as const));
  const readings: Reading[] = [];
  for (const [operation, responses] of all) {
    if (readings.push(readOperation(operation, responses)) % BATCH === 0) await setImmediate();
  }
  const groups = groupOperations(placeOperations(readings));
  const homes = new Homes(groups);
  const idsOf = idFinder(groups, homes);
  const linked = new Map<string, OperationLinks>();
  for (const group of groups.values()) {
    for (const one of group.members) {
      linked.set(one.operation.id, {
        resource: group.key,
        role: roleIn(group, one),
        listing: one.rows && { ...listingOf(one, one.rows[0]), rowResource: homes.ofRows(one, group)?.key },
        record: one.rows ? undefined : recordPath(one.reply, group.name),
        ids: idsOf(one, group),
        address: addressOf(one, group, homes),
      });
      if (linked.size % BATCH === 0) await setImmediate();
    }
  }
  return { resources: resourcesOf(groups, homes), operations: linked };
}
