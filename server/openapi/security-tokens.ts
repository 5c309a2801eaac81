import { GptserveError, hashOf, type Limits, sendHttp } from "../base/index.js";
import { encodeStrictly } from "./styles.js";
import { objectOf, textOf } from "./values.js";

export interface Grant {
  readonly url: string;
  readonly id: string;
  readonly secret: string;
  readonly scopes: readonly string[];
}

interface Token {
  readonly value: string;
  readonly expires: number;
}

const TIMEOUT_MS = 30_000;
const tokens = new Map<string, Promise<Token>>();

export const basic = (name: string, password: string): string => Buffer.from(`${name}:${password}`).toString("base64");

/** A client credentials token that is not among the `rejected`. Parallel calls share one request. */
export async function accessToken(grant: Grant, limits: Limits, rejected: readonly string[]): Promise<string> {
  const key = hashOf(JSON.stringify([grant.url, grant.id, grant.secret, [...grant.scopes].sort()]), 32);
  const cached = tokens.get(key);
  const token = cached && (await cached);
  if (token && token.expires > Date.now() && !rejected.includes(token.value)) return token.value;
  let pending = tokens.get(key);
  if (!pending || pending === cached) {
    pending = requestToken(grant, limits);
    tokens.set(key, pending);
    pending.catch(() => tokens.delete(key));
  }
  return (await pending).value;
}

async function requestToken({ url, id, secret, scopes }: Grant, limits: Limits): Promise<Token> {
  const form = { grant_type: "client_credentials", ...(scopes.length > 0 && { scope: scopes.join(" ") }) };
  // No caller's signal: others may be waiting for the same token.
  const options = { limits, maxRedirects: 0, signal: AbortSignal.timeout(TIMEOUT_MS) };
  const ask = (fields: Record<string, string>, secretHeaders?: Record<string, string>): ReturnType<typeof sendHttp> => {
    const headers = { accept: "application/json", "content-type": "application/x-www-form-urlencoded" };
    return sendHttp({ method: "POST", url, headers, secretHeaders, body: `${new URLSearchParams(fields)}` }, options);
  };
  let reply = await ask(form, { authorization: `Basic ${basic(encodeStrictly(id), encodeStrictly(secret))}` });
  // Some servers take the client only in the form.
  if ([400, 401].includes(reply.status)) reply = await ask({ ...form, client_id: id, client_secret: secret });
  const answer = await new Response(String(reply.body)).json().then(objectOf, () => objectOf(undefined));
  const value = textOf(answer.access_token);
  if (reply.status >= 300 || !value) {
    const code = /^(invalid|unauthorized|unsupported)_(client|request|grant|scope|grant_type)$/.exec(
      textOf(answer.error),
    );
    const reason = `HTTP ${reply.status}${code ? `, ${code[0]}` : ""}`;
    throw new GptserveError("failed", `${new URL(url).origin} gave no access token (${reason})`, {
      fix: "The owner can check the client's id, secret and scopes.",
    });
  }
  const seconds = Number(answer.expires_in ?? 3600);
  return { value, expires: Date.now() + (seconds - Math.min(30, seconds / 10)) * 1000 };
}
