import { randomBytes, randomUUID } from "node:crypto";
import {
  InvalidGrantError,
  InvalidScopeError,
  InvalidTargetError,
  TooManyRequestsError,
} from "@modelcontextprotocol/sdk/server/auth/errors.js";
import type { OAuthTokens } from "@modelcontextprotocol/sdk/shared/auth.js";
import { hashOf } from "../../../base/index.js";
import type { Identity } from "../../../core/index.js";
import { type Counters, type Records, sharedCounters } from "../../../store/index.js";
import { type User, Users } from "../users.js";
import type { AuthorityOptions } from "./types.js";

const CODE_SECONDS = 300;
/** Hosts refresh in parallel and retry lost answers, so a refresh token works for this long after its first use. */
const GRACE_SECONDS = 120;
const MAX_USES_IN_GRACE = 50;

/** One consent. Its code and every token that descends from that code carry it. */
interface Grant {
  readonly id: string;
  readonly client: string;
  readonly user: Pick<User, "id" | "name">;
  readonly scopes: readonly string[];
  readonly audience: string;
}

interface CodeRequest {
  readonly challenge: string;
  readonly redirectUri: string;
}

type Kind = "code" | "access" | "refresh";
type Ticket = Partial<CodeRequest> & { readonly kind: Kind; readonly grant: Grant };

/** Codes and tokens. They are random, and only their hashes are stored, so there is no signing key to lose. */
export class Grants {
  readonly #options: AuthorityOptions;
  readonly #users: Users;
  readonly #tickets: Records<Ticket>;
  /** A spent code or refresh token stays among the tickets, so that a second use is recognised. */
  readonly #unspent: Records<true>;
  /** Refresh tokens that were first used a moment ago. */
  readonly #inGrace: Records<true>;
  readonly #reuses: Counters;
  /** A mark, not a deletion, so that it also ends tokens that are being issued at that moment. */
  readonly #ended: Records<true>;

  constructor(options: AuthorityOptions) {
    this.#options = options;
    this.#users = new Users(options.store);
    this.#tickets = options.store.records("oauth-ticket-v1");
    this.#unspent = options.store.records("oauth-unspent-v1");
    this.#inGrace = options.store.records("oauth-grace-v1");
    this.#reuses = sharedCounters(options.store, GRACE_SECONDS);
    this.#ended = options.store.records("oauth-ended-v1");
  }

  /** We issue tokens for one resource, which clients name by its endpoint or by the server's URL. */
  checkResource(resource: string | undefined): void {
    if (resource === undefined) return;
    const normal = (url: string): string => (URL.canParse(url) ? new URL(url).href.replace(/\/$/, "") : url);
    const [audience, issuer] = [this.#options.resource(), this.#options.issuer()];
    if (![audience, issuer, `${issuer}/sse`].map(normal).includes(normal(resource))) {
      throw new InvalidTargetError(`resource must be ${audience}`);
    }
  }

  issueCode(client: string, user: User, asked: readonly string[], request: CodeRequest): Promise<string> {
    const grant: Grant = {
      id: randomUUID(),
      client,
      user: { id: user.id, name: user.name },
      scopes: asked.filter((scope) => user.scopes?.includes(scope) ?? true),
      audience: this.#options.resource(),
    };
    const { challenge, redirectUri } = request;
    return this.#issue({ kind: "code", grant, challenge, redirectUri }, CODE_SECONDS);
  }

  async challengeOf(client: string, code: string): Promise<string> {
    return (await this.#presented("code", code, client)).challenge ?? "";
  }

  /** The caller has checked the PKCE verifier against `challengeOf`. */
  async exchangeCode(client: string, code: string, redirectUri?: string, resource?: string): Promise<OAuthTokens> {
    const ticket = await this.#presented("code", code, client);
    this.checkResource(resource);
    if (redirectUri !== undefined && redirectUri !== ticket.redirectUri) {
      throw new InvalidGrantError("redirect_uri is not the one that the code was sent to.");
    }
    if (!(await this.#unspent.take(hashOf(code)))) await this.#endReused(ticket);
    return this.#tokens(ticket.grant, ticket.grant.scopes);
  }

  async refresh(client: string, token: string, asked: readonly string[] = [], resource?: string): Promise<OAuthTokens> {
    const ticket = await this.#presented("refresh", token, client);
    this.checkResource(resource);
    // Clients repeat what they first asked for, which may be more than they got.
    const held = ticket.grant.scopes;
    const scopes = asked.some(Boolean) ? held.filter((scope) => asked.includes(scope)) : held;
    if (scopes.length === 0 && held.length > 0) throw new InvalidScopeError("None of these scopes was granted.");
    await this.#spendRefreshToken(hashOf(token), ticket);
    return this.#tokens(ticket.grant, scopes);
  }

  /** Either token ends the whole grant. */
  async revoke(client: string, token: string): Promise<void> {
    const ticket = await this.#tickets.get(hashOf(token));
    if (ticket?.grant.client === client) await this.#ended.set(ticket.grant.id, true);
  }

  async verify(token: string): Promise<Identity | undefined> {
    const grant = (await this.#live("access", token))?.grant;
    return grant && { user: grant.user.id, signedIn: true, scopes: grant.scopes };
  }

  async #live(kind: Kind, token: string): Promise<Ticket | undefined> {
    const ticket = await this.#tickets.get(hashOf(token));
    if (ticket?.kind !== kind || ticket.grant.audience !== this.#options.resource()) return undefined;
    const { id, user } = ticket.grant;
    const [ended, account] = await Promise.all([this.#ended.get(id), this.#users.get(user.name)]);
    return !ended && account?.id === user.id ? ticket : undefined;
  }

  async #presented(kind: Kind, token: string, client: string): Promise<Ticket> {
    const ticket = await this.#live(kind, token);
    if (ticket?.grant.client === client) return ticket;
    throw new InvalidGrantError(`The ${nounOf(kind)} is unknown, expired or revoked. Sign in again.`);
  }

  async #spendRefreshToken(hash: string, ticket: Ticket): Promise<void> {
    // The grace opens before the token is spent, so that no replica finds it spent and without one.
    if (await this.#unspent.get(hash)) await this.#inGrace.set(hash, true, GRACE_SECONDS);
    if (await this.#unspent.take(hash)) return;
    if (!(await this.#inGrace.get(hash))) return this.#endReused(ticket);
    if ((await this.#reuses.hit(`refresh ${hash}`)).hits < MAX_USES_IN_GRACE) return;
    // Not invalid_grant, on which a client throws away the good tokens that it has just been given.
    throw new TooManyRequestsError(`The refresh token was used ${MAX_USES_IN_GRACE} times. Use one that it gave.`);
  }

  /** A second use means that someone has a copy, and we cannot tell which of the two is the thief. */
  async #endReused({ kind, grant }: Ticket): Promise<never> {
    await this.#ended.set(grant.id, true);
    throw new InvalidGrantError(`The ${nounOf(kind)} was used before, so its tokens are revoked. Sign in again.`);
  }

  async #tokens(grant: Grant, scopes: readonly string[]): Promise<OAuthTokens> {
    const { accessTokenExpiry, refreshTokenExpiry } = this.#options.limits;
    return {
      token_type: "Bearer",
      access_token: await this.#issue({ kind: "access", grant: { ...grant, scopes } }, accessTokenExpiry),
      refresh_token: await this.#issue({ kind: "refresh", grant }, refreshTokenExpiry),
      expires_in: Math.ceil(accessTokenExpiry),
      scope: scopes.join(" "),
    };
  }

  async #issue(ticket: Ticket, seconds: number): Promise<string> {
    const token = randomBytes(32).toString("base64url");
    await this.#tickets.set(hashOf(token), ticket, seconds);
    if (ticket.kind !== "access") await this.#unspent.set(hashOf(token), true, seconds);
    return token;
  }
}

function nounOf(kind: Kind): string {
  return kind === "code" ? kind : `${kind} token`;
}
