import { isPlural, plainName, wordsOfName } from "./names.js";
import type { Reading } from "./reading.js";
import { hasIdentity } from "./records.js";
import type { Step } from "./route.js";
import { rowsOf } from "./rows.js";
import type { FieldPath, Role } from "./types.js";

/** An operation with its place among the resources. */
export interface Placed extends Reading {
  /** The step of its path that names its resource. */
  readonly step: Step;
  /** The role that it asks for. Of two that ask for the same, one becomes an action. */
  readonly role: Role | "action";
  /** See `rowsOf`. */
  readonly rows: readonly FieldPath[] | undefined;
}

const ON_RECORD: Readonly<Record<string, Role>> = { GET: "read", PUT: "replace", PATCH: "update", DELETE: "delete" };
const UPDATES = /^(updates?|modify|modifies|edits?)$/;
/** Some APIs do these on a GET, which must not pass for a record that is safe to open. */
const DEED = /^((log|sign)(in|out|off)|authorize|callback|refresh|reset|revoke|verify|confirm|(un)?subscribe)$/;

/** Gives each operation its resource and role, by its path and method and those of its neighbours. */
export function placeOperations(readings: readonly Reading[]): Placed[] {
  const steps = readings.flatMap(({ route }) => route.steps);
  const withRecords = new Set(steps.filter(({ placeholders }) => placeholders.length > 0).map(({ key }) => key));
  const listed = readings.map((one) => ({ ...one, rows: rowsOf(one, withRecords.has(one.route.last.key)) }));
  const collections = new Set(withRecords);
  /** "METHOD key" for each operation whose path ends in a fixed word. */
  const bare = new Set<string>();
  const alsoSingle = new Set<string>();
  for (const { operation, route, rows } of listed) {
    const { key, word, placeholders } = route.last;
    if (rows || route.verb || (operation.method === "POST" && isPlural(word) && wordsOfName(word).length < 3))
      collections.add(key);
    if (placeholders.length > 0 || route.verb) continue;
    bare.add(`${operation.method} ${key}`);
    if (operation.method === "GET" && !rows && withRecords.has(key) && !isPlural(word)) alsoSingle.add(key);
  }
  const isSingleton = ({ key, word }: Step, isUnderRecord: boolean): boolean =>
    !DEED.test(plainName(word)) &&
    bare.has(`GET ${key}`) &&
    (!isUnderRecord || bare.has(`PUT ${key}`) || bare.has(`PATCH ${key}`));

  return listed.map((one): Placed => {
    const { method } = one.operation;
    const { last, verb, steps: own } = one.route;
    const as = (role: Placed["role"], step = last): Placed => ({ ...one, step, role });
    // "/indexes/{id}/search" looks inside one record, and finds no indexes.
    if (verb === "list" || verb === "search") return as(one.rows && last.placeholders.length === 0 ? verb : "action");
    if (verb)
      return as(verb === "read" && one.rows ? "list" : verb === "update" && method === "PUT" ? "replace" : verb);
    if (last.placeholders.length > 0) return as(one.rows ? "list" : recordRole(one));
    // "/user" may be the caller, beside "/user/{id}".
    if (alsoSingle.has(last.key) && method !== "POST") return as(recordRole(one), { ...last, key: `${last.key}/` });
    if (collections.has(last.key)) return as(collectionRole(one));
    const owner = own.slice(0, -1).findLast((step) => collections.has(step.key) || bare.has(`GET ${step.key}`));
    return isSingleton(last, Boolean(owner?.placeholders.length)) ? as(recordRole(one)) : as("action", owner);
  });
}

function collectionRole({ operation, body, rows }: Omit<Placed, "step" | "role">): Placed["role"] {
  const { method, id } = operation;
  if (rows) return method === "POST" ? "search" : "list";
  if (method === "POST") return UPDATES.test(wordsOfName(id)[0] ?? "") ? "action" : "create";
  // The record's id is then in the body.
  return /^(PUT|PATCH)$/.test(method) && hasIdentity(body) ? (ON_RECORD[method] ?? "action") : "action";
}

function recordRole({ operation: { method, id, summary, description }, givesNothing }: Reading): Placed["role"] {
  // Such a GET only tests for membership, and there is no record to show.
  if (method === "GET" && givesNothing) return "action";
  if (method !== "POST") return ON_RECORD[method] ?? "action";
  const words = [...wordsOfName(id), ...wordsOfName(summary || description).slice(0, 2)];
  return words.some((word) => UPDATES.test(word)) ? "update" : "action";
}
