import { createHash, randomBytes } from "node:crypto";
import { cli } from "./cli.js";

/** Where the server listens, which behind a proxy is not its issuer. */
type Server = { origin: string };
type Fields = Record<string, string>;

export interface Account {
  user: string;
  password: string;
  scope?: string;
}

/** Never requested: the tests read the redirect. */
export const REDIRECT = "http://127.0.0.1/callback";

export async function addUser(dataDir: string, user: string, ...flags: string[]): Promise<Account> {
  const password = `${user}'s password`;
  const { code, stderr } = await cli(["user", "add", user, "--data-dir", dataDir, ...flags], {
    stdin: `${password}\n`,
  });
  if (code !== 0) throw new Error(stderr);
  return { user, password };
}

export async function register({ origin }: Server, metadata: object = {}) {
  const reply = await fetch(`${origin}/oauth/register`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ redirect_uris: [REDIRECT], token_endpoint_auth_method: "none", ...metadata }),
  });
  return (await reply.json()) as Fields & { client_id: string };
}

export function authorizeUrl({ origin }: Server, fields: Fields) {
  const verifier = randomBytes(32).toString("base64url");
  const query = new URLSearchParams({
    response_type: "code",
    redirect_uri: REDIRECT,
    code_challenge: createHash("sha256").update(verifier).digest("base64url"),
    code_challenge_method: "S256",
    ...fields,
  });
  return { url: `${origin}/oauth/authorize?${query}`, verifier };
}

/** Opens the sign-in page and sends its form, as a browser would. */
export async function submitSignIn(url: string, { user, password }: Account, fields: Fields = {}) {
  const page = await fetch(url, { redirect: "manual" });
  const text = await page.text();
  const csrf = /name="csrf" value="([^"]+)"/.exec(text)?.[1];
  if (!csrf) throw new Error(`no sign-in form: ${page.status} ${page.headers.get("location") ?? text}`);
  return fetch(url, {
    method: "POST",
    redirect: "manual",
    headers: { cookie: page.headers.get("set-cookie")?.split(";")[0] ?? "" },
    body: new URLSearchParams({ csrf, user, password, decision: "allow", ...fields }),
  });
}

/** Signs in, and returns the fields of the token request that comes next. */
export async function authorize(server: Server, account: Account, clientId?: string) {
  const client_id = clientId ?? (await register(server)).client_id;
  const { url, verifier } = authorizeUrl(server, { client_id, ...(account.scope && { scope: account.scope }) });
  const reply = await submitSignIn(url, account);
  const code = new URL(reply.headers.get("location") ?? REDIRECT).searchParams.get("code");
  if (!code) throw new Error(`the sign-in failed: ${reply.status} ${await reply.text()}`);
  return { grant_type: "authorization_code", client_id, code, code_verifier: verifier, redirect_uri: REDIRECT };
}

export async function requestToken({ origin }: Server, fields: Fields, headers: Fields = {}) {
  const reply = await fetch(`${origin}/oauth/token`, { method: "POST", headers, body: new URLSearchParams(fields) });
  return (await reply.json()) as { access_token: string; refresh_token: string; scope: string; error?: string };
}

/** An access token, by plain HTTP. */
export async function signIn(server: Server, account: Account): Promise<string> {
  const tokens = await requestToken(server, await authorize(server, account));
  if (tokens.error) throw new Error(JSON.stringify(tokens));
  return tokens.access_token;
}
