import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { GptserveError, hashOf, type Limits } from "../../../base/index.js";
import { type CodeGrant, type Grant, joinScopes } from "../../../openapi/index.js";
import type { Records, Store } from "../../../store/index.js";
import type { Vault } from "./vault.js";

export const LINK_PATH = "/secret";
const POLL_MS = 300;

/** A credential to store, with the field of the form that gives each of its variables. */
interface Target {
  readonly name: string;
  readonly fields: Readonly<Record<string, string>>;
  readonly checkParam?: string;
  /** Where its name and password are tried before they are kept. */
  readonly passwordGrant?: Grant;
}

/** What a link asks for, and where the answer goes. */
export interface LinkRequest {
  readonly user: string;
  readonly tool: string;
  /** Where the secret will be sent, if that is known. */
  readonly host?: string;
  readonly message: string;
  readonly fields: readonly string[];
  readonly sensitive: boolean;
  /** Set when the user has the goal's credential, and it lacks these scopes. */
  readonly widens?: readonly string[];
  readonly goal:
    | { readonly kind: "answers"; readonly key: string }
    | { readonly kind: "credentials"; readonly targets: readonly Target[] }
    | { readonly kind: "oauth"; readonly name: string; readonly grant: CodeGrant };
}

export interface Link extends LinkRequest {
  /** Names the link without giving the use of it. */
  readonly id: string;
}

/** The address is kept out of the message, which goes into logs and events. */
export class InputNeeded extends GptserveError {
  readonly link: { readonly id: string; readonly url: string };
  /** False when the call has had effects, so that a client must not make it again by itself. */
  readonly mayRepeat: boolean;

  constructor(reason: string, link: InputNeeded["link"], mayRepeat = true) {
    super("input_needed", reason);
    this.link = link;
    this.mayRepeat = mayRepeat;
  }
}

/** Short-lived values, sealed, under the hash of their keys. */
class SealedRecords<Value> {
  readonly #records: Records<string>;
  readonly #vault: Vault;
  readonly #kind: string;
  readonly #seconds: number;

  constructor(store: Store, vault: Vault, kind: string, seconds: number) {
    this.#records = store.records(kind);
    this.#vault = vault;
    this.#kind = kind;
    this.#seconds = seconds;
  }

  async set(key: string, value: Value): Promise<void> {
    const sealed = await this.#vault.seal(JSON.stringify(value), `${this.#kind} ${key}`);
    await this.#records.set(hashOf(key), sealed, this.#seconds);
  }

  async get(key: string): Promise<Value | undefined> {
    return this.#open(key, await this.#records.get(hashOf(key)));
  }

  async take(key: string): Promise<Value | undefined> {
    return this.#open(key, await this.#records.take(hashOf(key)));
  }

  async #open(key: string, sealed: string | undefined): Promise<Value | undefined> {
    return sealed === undefined ? undefined : JSON.parse(await this.#vault.open(sealed, `${this.#kind} ${key}`));
  }
}

export const randomToken = (): string => randomBytes(32).toString("base64url");

/** Single-use links to the pages on which a user enters a secret. */
export class SecretLinks {
  readonly vault: Vault;
  /** By token. */
  readonly open: SealedRecords<Link>;
  /** What was entered for a tool's question, until a run has used it. */
  readonly answers: SealedRecords<Record<string, string>>;
  /** Sign-ins under way at an API's authorization server, by `state`. */
  readonly flows: SealedRecords<{ link: Link; name: string; grant: CodeGrant; verifier: string }>;
  /** By id, until the link is filled in or expires. */
  readonly #waiting: SealedRecords<{ need: string; since: number }>;
  /** When each need was last met, by whichever of its links. */
  readonly #met: SealedRecords<number>;
  /** By user and credential: the further scopes that the user has lately granted or refused. */
  readonly #answeredScopes: SealedRecords<string[]>;
  readonly #baseUrl: () => string;

  constructor(store: Store, vault: Vault, { secretLinkExpiry }: Limits, baseUrl: () => string) {
    this.vault = vault;
    this.open = new SealedRecords(store, vault, "secret-link", secretLinkExpiry);
    this.answers = new SealedRecords(store, vault, "secret-answers", secretLinkExpiry);
    this.flows = new SealedRecords(store, vault, "secret-flow", secretLinkExpiry);
    this.#waiting = new SealedRecords(store, vault, "secret-link-waiting", secretLinkExpiry);
    this.#met = new SealedRecords(store, vault, "secret-need-met", secretLinkExpiry);
    this.#answeredScopes = new SealedRecords(store, vault, "secret-scope-answered", secretLinkExpiry);
    this.#baseUrl = baseUrl;
  }

  get callbackUrl(): string {
    return `${this.#baseUrl()}${LINK_PATH}/callback`;
  }

  /** Makes a link, and the error that carries it to the caller. */
  async needed(reason: string, request: LinkRequest): Promise<InputNeeded> {
    const token = randomToken();
    const id = randomToken();
    await this.open.set(token, { ...request, id });
    await this.#waiting.set(id, { need: needOf(request), since: Date.now() });
    return new InputNeeded(reason, { id, url: `${this.#baseUrl()}${LINK_PATH}/${token}` });
  }

  /** Whether the user has just been asked for all of these scopes, so that another link would only go in a circle. */
  async hasAnswered(user: string, name: string, scopes: readonly string[]): Promise<boolean> {
    const answered = await this.#answeredScopes.get(JSON.stringify([user, name]));
    return scopes.every((scope) => answered?.includes(scope));
  }

  /** Any other link makes its credentials anew, and they may be widened again at once. */
  async #noteAnswer({ user, goal, widens }: Link): Promise<void> {
    const names =
      goal.kind === "credentials" ? goal.targets.map(({ name }) => name) : goal.kind === "oauth" ? [goal.name] : [];
    for (const name of names) {
      const key = JSON.stringify([user, name]);
      const earlier = await this.#answeredScopes.take(key);
      if (widens) await this.#answeredScopes.set(key, joinScopes(earlier, widens));
    }
  }

  /** Keeps what the user entered. */
  async fulfil(link: Link, values: Record<string, string>): Promise<void> {
    const { id, user, goal } = link;
    await this.#noteAnswer(link);
    if (goal.kind === "answers") await this.answers.set(goal.key, values);
    for (const { name, fields, checkParam } of goal.kind === "credentials" ? goal.targets : []) {
      const entries = Object.entries(fields).map(([variable, field]) => [variable, values[field] ?? ""] as const);
      // One of several that is left empty stays as it was.
      if (entries.some(([, value]) => value))
        await this.vault.set(user, name, { env: Object.fromEntries(entries), checkParam });
    }
    await this.#met.set(needOf({ user, goal }), Date.now());
    await this.#waiting.take(id);
  }

  /** Resolves when one of these links has been completed, or after `ms`. Unknown and stale ones are not waited for. */
  async untilFulfilled(ids: readonly string[], ms: number, signal: AbortSignal): Promise<void> {
    const end = Date.now() + ms;
    const awaited = await this.#stillWaiting(ids);
    while (awaited.length > 0 && Date.now() < end) {
      await sleep(POLL_MS, undefined, { signal });
      if ((await this.#stillWaiting(awaited)).length < awaited.length) return;
    }
  }

  async #stillWaiting(ids: readonly string[]): Promise<string[]> {
    const found: string[] = [];
    for (const id of ids) {
      const link = await this.#waiting.get(id);
      if (link && ((await this.#met.get(link.need)) ?? 0) <= link.since) found.push(id);
    }
    return found;
  }
}

/** The same for all links that ask one user for one thing. */
function needOf({ user, goal }: Pick<LinkRequest, "user" | "goal">): string {
  return hashOf(JSON.stringify([user, goal]));
}
