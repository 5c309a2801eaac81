import { GptserveError } from "../../../base/index.js";
import type { Records, Store } from "../../../store/index.js";
import { decrypt, encrypt } from "./cipher.js";
import type { Credential, StoredCredential } from "./credential.js";
import { Helper } from "./helper.js";
import { damaged, hasKey, loadKey, undamaged } from "./key.js";

/** The user under `run`, and everyone where nobody signs in. */
export const OWNER = "default";
/** Holds what the owner shares with all users. It is no string, so no user's id can equal it. */
export const EVERYONE = null;
export type Holder = string | typeof EVERYONE;

export interface VaultOptions {
  readonly dataDir: string;
  /** Searched in order. New credentials go into the first. */
  readonly contexts?: readonly string[];
  /** The `gptscript-credential-*` program that keeps the owner's own credentials. */
  readonly helper?: string;
}

const keyOf = (holder: Holder, context: string, name: string): string => JSON.stringify([holder, context, name]);

/** Each user's credentials, encrypted, and the sealing of other secrets with the same key. */
export class Vault {
  readonly contexts: readonly [string, ...string[]];
  readonly #store: Store;
  readonly #records: Records<string>;
  readonly #dataDir: string;
  readonly #helper: Helper | undefined;
  #loading: Promise<Buffer> | undefined;

  constructor(store: Store, { dataDir, contexts = [], helper }: VaultOptions) {
    const [first = "default", ...rest] = contexts.flatMap((list) => list.split(",")).map((name) => name.trim());
    this.contexts = [first, ...rest];
    const bad = this.contexts.find((context) => !/^[\w.-]+$/.test(context));
    if (bad !== undefined) {
      const fix = 'Give --credential-context names of letters, digits, "_", "." and "-".';
      throw new GptserveError("invalid", `"${bad}" is not the name of a credential context`, { fix });
    }
    this.#store = store;
    this.#records = store.records("credential");
    this.#dataDir = dataDir;
    this.#helper = helper && helper !== "file" ? new Helper(helper) : undefined;
  }

  async seal(text: string, purpose: string): Promise<string> {
    return encrypt(await this.#key(), text, purpose);
  }

  async open(sealed: string, purpose: string): Promise<string> {
    const text = decrypt(await this.#key(), sealed, purpose);
    if (text === undefined) throw damaged("a secret in the store");
    return text;
  }

  /** Keeps replicas from renewing one credential at the same time. */
  exclusively<Result>(name: string, work: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    return this.#store.exclusively(`credential ${name}`, work, signal);
  }

  /** The user's own, or else one that the owner shared. */
  async get(
    user: Holder,
    name: string,
    contexts: readonly string[] = this.contexts,
  ): Promise<StoredCredential | undefined> {
    for (const holder of new Set([user, EVERYONE])) {
      for (const context of contexts) {
        const found = await this.#read(holder, context, name);
        if (found) return found;
      }
    }
    return undefined;
  }

  async set(user: Holder, name: string, credential: Credential, context: string = this.contexts[0]): Promise<void> {
    // What cannot be read may still be recovered, so it is not replaced.
    await this.#read(user, context, name);
    const { name: _name, context: _context, shared: _shared, ...kept } = credential as StoredCredential;
    const helper = this.#helperOf(user);
    if (helper) return helper.set(name, context, kept);
    const key = keyOf(user, context, name);
    await this.#records.set(key, await this.seal(JSON.stringify(kept), `credential ${key}`));
  }

  /** Whether there was one. A user's delete never reaches a shared credential. */
  async delete(user: Holder, name: string, context: string = this.contexts[0]): Promise<boolean> {
    const helper = this.#helperOf(user);
    if (helper) return helper.delete(name, context);
    await this.#checkKey();
    return (await undamaged(this.#records.take(keyOf(user, context, name)))) !== undefined;
  }

  /** What `get` would find for each name. With "all", everything that the user holds or is given, in any context. */
  async list(user: Holder, contexts: readonly string[] | "all" = this.contexts): Promise<StoredCredential[]> {
    const found = new Map<unknown, StoredCredential>();
    for (const holder of new Set([user, EVERYONE])) {
      const held = await this.#held(holder);
      const ranked = contexts === "all" ? held : contexts.flatMap((name) => held.filter((c) => c.context === name));
      for (const credential of ranked) {
        const identity = contexts === "all" ? credential : credential.name;
        if (!found.has(identity)) found.set(identity, credential);
      }
    }
    return [...found.values()].sort((a, b) => a.name.localeCompare(b.name) || a.context.localeCompare(b.context));
  }

  async #held(holder: Holder): Promise<StoredCredential[]> {
    const helper = this.#helperOf(holder);
    if (helper) return helper.list();
    await this.#checkKey();
    const rows = await undamaged(this.#records.list(`[${JSON.stringify(holder)},`));
    return Promise.all(rows.map(([key, sealed]) => this.#unseal(key, sealed)));
  }

  async #read(holder: Holder, context: string, name: string): Promise<StoredCredential | undefined> {
    const helper = this.#helperOf(holder);
    if (helper) return helper.get(name, context).then((found) => found && { ...found, name, context });
    await this.#checkKey();
    const key = keyOf(holder, context, name);
    const sealed = await undamaged(this.#records.get(key));
    return sealed === undefined ? undefined : this.#unseal(key, sealed);
  }

  async #unseal(key: string, sealed: string): Promise<StoredCredential> {
    const [holder, context, name] = JSON.parse(key) as [Holder, string, string];
    const text = decrypt(await this.#key(), sealed, `credential ${key}`);
    if (text === undefined) {
      const fix = 'Restore the data folder from a backup, or remove it with "gptserve credential delete".';
      throw damaged(`the stored credential "${name}" in the context "${context}"`, fix);
    }
    return { ...(JSON.parse(text) as Credential), name, context, ...(holder === EVERYONE && { shared: true }) };
  }

  #helperOf(holder: Holder): Helper | undefined {
    return holder === OWNER ? this.#helper : undefined;
  }

  /** Fails on a wrong key before a person is asked for anything, yet makes no key for a mere look. */
  async #checkKey(): Promise<void> {
    if (this.#loading || (await hasKey(this.#store))) await this.#key();
  }

  #key(): Promise<Buffer> {
    this.#loading ??= loadKey(this.#store, this.#dataDir).catch((error: unknown) => {
      this.#loading = undefined;
      throw error;
    });
    return this.#loading;
  }
}
