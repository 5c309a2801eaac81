import { GptserveError, hashOf, type Limits, sendHttp } from "../../base/index.js";
import { encodeStrictly } from "../styles.js";
import { objectOf, textOf } from "../values.js";
import type { Grant } from "./types.js";

export interface Token {
  readonly value: string;
  readonly expires: number | undefined;
  readonly refreshToken: string | undefined;
}

const TIMEOUT_MS = 30_000;
const tokens = new Map<string, Promise<Token>>();

export const basic = (name: string, password: string): string => Buffer.from(`${name}:${password}`).toString("base64");

/** A client credentials token that is not among the `rejected`. Parallel calls share one request. */
export async function accessToken(grant: Grant, limits: Limits, rejected: readonly string[]): Promise<string> {
  const key = hashOf(JSON.stringify([grant.url, grant.id, grant.secret, [...grant.scopes].sort()]), 32);
  const cached = tokens.get(key);
  const token = cached && (await cached);
  if (token && (token.expires ?? 0) > Date.now() && !rejected.includes(token.value)) return token.value;
  let pending = tokens.get(key);
  if (!pending || pending === cached) {
    const form = {
      grant_type: "client_credentials",
      ...(grant.scopes.length > 0 && { scope: grant.scopes.join(" ") }),
    };
    pending = requestToken(grant, form, limits).then((one) => ({ ...one, expires: one.expires ?? expiryIn(3600) }));
    tokens.set(key, pending);
    pending.catch(() => tokens.delete(key));
  }
  return (await pending).value;
}

/** A little early, so that a token does not expire on its way. */
const expiryIn = (seconds: number): number => Date.now() + (seconds - Math.min(30, seconds / 10)) * 1000;

/** Fails as "refused" when a user's code or refresh token is not accepted. */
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
  let reply = await (secret ? ask(form, { authorization }) : ask({ ...form, client_id: id }));
  // Some servers take the client only in the form.
  if (secret && [400, 401].includes(reply.status)) reply = await ask({ ...form, client_id: id, client_secret: secret });
  const answer = await new Response(String(reply.body)).json().then(objectOf, () => objectOf(undefined));
  const value = textOf(answer.access_token);
  if (reply.status >= 300 || !value) {
    const code = /^(invalid|unauthorized|unsupported)_(client|request|grant|scope|grant_type)$/.exec(
      textOf(answer.error),
    );
    const reason = `HTTP ${reply.status}${code ? `, ${code[0]}` : ""}`;
    const isRefused = form.grant_type !== "client_credentials" && reply.status < 500 && reply.status !== 429;
    throw new GptserveError(
      isRefused ? "refused" : "failed",
      `${new URL(url).origin} gave no access token (${reason})`,
      {
        fix: "The owner can check the client's id, secret and scopes.",
      },
    );
  }
  const seconds = Number(answer.expires_in ?? Number.NaN);
  const expires = Math.abs(seconds) < 1e10 ? expiryIn(seconds) : undefined;
  return { value, expires, refreshToken: textOf(answer.refresh_token) || undefined };
}
