import { randomBytes, scryptSync } from "node:crypto";
import { existsSync, linkSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { codeOf, decodeText, GptserveError } from "../../../base/index.js";
import type { Store } from "../../../store/index.js";
import { decrypt, encrypt } from "./cipher.js";

const VARIABLE = "GPTSERVE_SECRET_KEY";
const SHORTEST_KEY = 16;
const PROOF = "key check";

/** Kept in the store, so that a wrong key is noticed before anything is written with it. */
interface KeyCheck {
  readonly salt: string;
  readonly proof: string;
}

export function damaged(what: string, fix = "Restore the data folder from a backup."): GptserveError {
  return new GptserveError("unavailable", `${what} is damaged`, { fix: `${fix} Nothing was changed.` });
}

/** Waits for a read of the store, in which text that is no longer JSON is damage. */
export function undamaged<T>(reading: Promise<T>): Promise<T> {
  return reading.catch((error: unknown) => {
    throw error instanceof SyntaxError ? damaged("the credential store") : error;
  });
}

export async function hasKey(store: Store): Promise<boolean> {
  return (await undamaged(store.records("vault").get("key"))) !== undefined;
}

/** The store's key. One is made only for a store that has never had one. */
export async function loadKey(store: Store, dataDir: string): Promise<Buffer> {
  const checks = store.records<KeyCheck>("vault");
  // Read in this order, as another process writes the check before its first credential.
  const isUsed = async (): Promise<boolean> => (await undamaged(store.records("credential").list())).length > 0;
  if (!(await hasKey(store)) && (await isUsed()) && !(await hasKey(store))) throw damaged("the credential store");
  const known = await checks.get("key");
  const file = join(dataDir, "secret.key");
  const given = process.env[VARIABLE]?.trim();
  if (!given && store.isShared) {
    throw new GptserveError("unavailable", `secrets in PostgreSQL need a key, and ${VARIABLE} is not set`, {
      fix: 'Give every server and worker the same one, such as from "openssl rand -base64 32".',
    });
  }
  if (!given && !known && !existsSync(file)) createKeyFile(file);
  const [secret, source] = given ? [given, VARIABLE] : [readKeyFile(file), file];
  if (secret.length < SHORTEST_KEY) {
    throw new GptserveError("invalid", `${source} holds fewer than ${SHORTEST_KEY} characters`, {
      fix: 'Give the key that the store was made with, or for a new store one from "openssl rand -base64 32".',
    });
  }
  const salt = known ? known.salt : randomBytes(16).toString("base64url");
  if (typeof salt !== "string") throw damaged("the credential store");
  let key = scryptSync(secret, salt, 32);
  const check = known ?? (await checks.keepFirst("key", { salt, proof: encrypt(key, PROOF, PROOF) }));
  if (check.salt !== salt) key = scryptSync(secret, check.salt, 32);
  if (decrypt(key, check.proof, PROOF) === PROOF) return key;
  throw new GptserveError("refused", `the key in ${source} does not open this store`, {
    fix: "Give the key that it was made with, or use another --data-dir or --database-url. Nothing was changed.",
  });
}

/** Linked into place, so that a process that starts at the same moment never reads half a key. */
function createKeyFile(file: string): void {
  const draft = `${file}.${randomBytes(6).toString("hex")}`;
  writeFileSync(draft, `${randomBytes(32).toString("base64url")}\n`, { mode: 0o600, flush: true });
  try {
    linkSync(draft, file);
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
  } finally {
    rmSync(draft);
  }
}

function readKeyFile(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats) {
    throw new GptserveError("unavailable", "the store is encrypted, and its key is missing", {
      at: { file },
      fix: `Restore this file, or set ${VARIABLE}. Nothing was changed.`,
    });
  }
  if (process.platform !== "win32" && stats.mode & 0o077) {
    throw new GptserveError("refused", "other accounts have access to this key", {
      at: { file },
      fix: 'Run "chmod 600" on it.',
    });
  }
  return decodeText(readFileSync(file), file).text.trim();
}
