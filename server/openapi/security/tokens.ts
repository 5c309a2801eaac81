import {
  GptserveError,
  type HttpReply,
  hashOf,
  type JsonObject,
  type Limits,
  objectOf,
  sendHttp,
  tryParseJson,
} from "../../base/index.js";
import { encodeStrictly } from "../styles.js";
import { textOf } from "../values.js";
import { readScopes } from "./scopes.js";
import type { Grant } from "./types.js";

export interface Token {
  readonly value: string;
  readonly expires: number | undefined;
  readonly refreshToken: string | undefined;
  /** Those that were granted, if the server says. */
  readonly scopes: readonly string[] | undefined;
}

/** A token URL has answered, but with no token. */
export class TokenRefusal extends GptserveError {
  readonly isWrongPassword: boolean;

  constructor(url: string, grantType: string | undefined, status: number, error: string | undefined) {
    const { origin, pathname } = new URL(url);
    const isRefused = grantType !== "client_credentials" && status < 500 && status !== 429;
    // FastAPI and others answer a wrong password with a status alone.
    const isWrongPassword =
      grantType === "password" && isRefused && (error ? error === "invalid_grant" : [400, 401, 403].includes(status));
    const what = isWrongPassword ? "says that the name or password is wrong" : "gave no access token";
    const check = isWrongPassword
      ? "the scheme's username and password"
      : [404, 405].includes(status)
        ? `the token URL, ${pathname}, and set another as tokenUrl under auth`
        : "the client's id, secret and scopes";
    super(isRefused ? "refused" : "failed", `${origin} ${what} (HTTP ${status}${error ? `, ${error}` : ""})`, {
      fix: `The owner can check ${check}.`,
    });
    this.isWrongPassword = isWrongPassword;
  }
}

const TIMEOUT_MS = 30_000;
/** One for each account and set of scopes. Past this, the oldest is forgotten and asked for again when needed. */
const MAX_TOKENS = 10_000;
const tokens = new Map<string, Promise<Token>>();

export const basic = (name: string, password: string): string => Buffer.from(`${name}:${password}`).toString("base64");

/** A token of a client credentials or password flow that is not among the `rejected`. Parallel calls share one request. */
export async function accessToken(grant: Grant, limits: Limits, rejected: readonly string[]): Promise<string> {
  const key = hashOf(JSON.stringify([grant.url, grant.id, grant.secret, grant.user, [...grant.scopes].sort()]), 32);
  const cached = tokens.get(key);
  const token = cached && (await cached);
  if (token && (token.expires ?? 0) > Date.now() && !rejected.includes(token.value)) return token.value;
  let pending = tokens.get(key);
  if (!pending || pending === cached) {
    pending = nextToken(grant, token?.refreshToken, limits).then((one) => ({
      ...one,
      expires: one.expires ?? expiryIn(3600),
    }));
    tokens.delete(key);
    tokens.set(key, pending);
    if (tokens.size > MAX_TOKENS) tokens.delete(tokens.keys().next().value ?? "");
    pending.catch(() => tokens.delete(key));
  }
  return (await pending).value;
}

async function nextToken(grant: Grant, refreshToken: string | undefined, limits: Limits): Promise<Token> {
  const { user, scopes } = grant;
  if (user && refreshToken) {
    try {
      const token = await requestToken(grant, { grant_type: "refresh_token", refresh_token: refreshToken }, limits);
      return { ...token, refreshToken: token.refreshToken ?? refreshToken };
    } catch (error) {
      if (!(error instanceof TokenRefusal)) throw error;
    }
  }
  const scope = scopes.length > 0 && { scope: scopes.join(" ") };
  return requestToken(grant, { grant_type: user ? "password" : "client_credentials", ...user, ...scope }, limits);
}

/** A little early, so that a token does not expire on its way. */
const expiryIn = (seconds: number): number => Date.now() + (seconds - Math.min(30, seconds / 10)) * 1000;

/** Fails as "refused" when a user's code, password or refresh token is not accepted. */
export async function requestToken(
  { url, id, secret }: Grant,
  form: Record<string, string>,
  limits: Limits,
): Promise<Token> {
  // No caller's signal: others may be waiting for the same token.
  const options = { limits, maxRedirects: 0, signal: AbortSignal.timeout(TIMEOUT_MS) };
  const ask = (fields: Record<string, string>, secretHeaders?: Record<string, string>): ReturnType<typeof sendHttp> => {
    const headers = { accept: "application/json", "content-type": "application/x-www-form-urlencoded" };
    return sendHttp({ method: "POST", url, headers, secretHeaders, body: `${new URLSearchParams(fields)}` }, options);
  };
  const authorization = `Basic ${basic(encodeStrictly(id), encodeStrictly(secret))}`;
  let reply = await (secret ? ask(form, { authorization }) : ask({ ...form, ...(id && { client_id: id }) }));
  // Some servers take the client only in the form. A wrong password is not tried twice, as that may lock the account.
  if (secret && [400, 401].includes(reply.status) && !(form.password && errorOf(reply) === "invalid_grant")) {
    reply = await ask({ ...form, client_id: id, client_secret: secret });
  }
  const answer = answerOf(reply);
  const value = textOf(answer.access_token);
  if (reply.status >= 300 || !value) throw new TokenRefusal(url, form.grant_type, reply.status, errorOf(reply));
  const seconds = Number(answer.expires_in ?? Number.NaN);
  const expires = Math.abs(seconds) < 1e10 ? expiryIn(seconds) : undefined;
  const scopes = answer.scope ? readScopes(answer.scope) : undefined;
  return { value, expires, refreshToken: textOf(answer.refresh_token) || undefined, scopes };
}

const answerOf = ({ body }: HttpReply): JsonObject => objectOf(tryParseJson(String(body).trim()));

/** Only OAuth's own codes, as any other text may repeat a secret. */
const errorOf = (reply: HttpReply): string | undefined =>
  /^(invalid|unauthorized|unsupported)_(client|request|grant|scope|grant_type)$/.exec(
    textOf(answerOf(reply).error),
  )?.[0];
