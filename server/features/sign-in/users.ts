import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import { GptserveError, shorten } from "../../base/index.js";
import { SHARED_USER } from "../../core/index.js";
import type { Records, Store } from "../../store/index.js";

const MIN_PASSWORD = 8;
const MAX_PASSWORD = 1024;
/** 32 MB for each hash. It is stored with the hash, so that it can rise. */
const COST = { N: 2 ** 15, r: 8, p: 3 };

export interface User {
  /** What the user's data is kept under. It is random, so a later user of the same name inherits nothing. */
  readonly id: string;
  readonly name: string;
  /** The most that the user can grant. Default: every scope. */
  readonly scopes?: readonly string[];
}

interface Account extends User {
  readonly version: 1;
  readonly password: { readonly cost: typeof COST; readonly salt: string; readonly hash: string };
}

/** Names are the same in any letter case, as phones capitalise them. */
export function userKey(name: string): string {
  return name.trim().normalize("NFKC").toLowerCase();
}

function derive(password: string, salt: string, cost: typeof COST): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const options = { ...cost, maxmem: 256 * cost.N * cost.r };
    scrypt(password.normalize("NFKC"), salt, 32, options, (error, key) => (error ? reject(error) : resolve(key)));
  });
}

function withoutPassword({ id, name, scopes }: Account): User {
  return { id, name, scopes };
}

function taken(name: string): GptserveError {
  return new GptserveError("invalid", `there is already a user "${name}"`, { fix: "Choose another name." });
}

/** The accounts of our own authorization server. */
export class Users {
  readonly #accounts: Records<Account>;

  constructor(store: Store) {
    this.#accounts = store.records("user");
  }

  /** `askPassword` is called only once the rest is known to be good. */
  async add(name: string, scopes: readonly string[] | undefined, askPassword: () => Promise<string>): Promise<User> {
    if (!/^[\p{L}\p{N}][\p{L}\p{M}\p{N}._@+-]{0,127}$/u.test(name)) {
      const fix = "Use up to 128 letters, digits and . _ @ + -, starting with a letter or digit.";
      throw new GptserveError("invalid", `${JSON.stringify(shorten(name, 60))} cannot be a user's name`, { fix });
    }
    if (userKey(name) === SHARED_USER) {
      throw new GptserveError("invalid", `the name "${SHARED_USER}" is reserved`, { fix: "Choose another name." });
    }
    if (await this.get(name)) throw taken(name);
    const password = await askPassword();
    if (password.length < MIN_PASSWORD || password.length > MAX_PASSWORD) {
      throw new GptserveError("invalid", `a password must have ${MIN_PASSWORD} to ${MAX_PASSWORD} characters`);
    }
    const salt = randomBytes(16).toString("hex");
    const hash = (await derive(password, salt, COST)).toString("hex");
    const id = `u_${randomBytes(12).toString("hex")}`;
    const account: Account = { version: 1, id, name, scopes, password: { cost: COST, salt, hash } };
    if ((await this.#accounts.keepFirst(userKey(name), account)).id !== id) throw taken(name);
    return withoutPassword(account);
  }

  async get(name: string): Promise<User | undefined> {
    const account = await this.#accounts.get(userKey(name));
    return account && withoutPassword(account);
  }

  async list(): Promise<User[]> {
    return (await this.#accounts.list()).map(([, account]) => withoutPassword(account));
  }

  async remove(name: string): Promise<void> {
    if (await this.#accounts.take(userKey(name))) return;
    const fix = "`gptserve user list` shows the users; check --data-dir too.";
    throw new GptserveError("not_found", `there is no user ${JSON.stringify(shorten(name, 60))}`, { fix });
  }

  /** An unknown name takes as long as a wrong password. */
  async check(name: string, password: string): Promise<User | undefined> {
    const account = await this.#accounts.get(userKey(name));
    const given = await derive(password, account?.password.salt ?? "", account?.password.cost ?? COST);
    if (!account || !timingSafeEqual(given, Buffer.from(account.password.hash, "hex"))) return undefined;
    return withoutPassword(account);
  }
}
