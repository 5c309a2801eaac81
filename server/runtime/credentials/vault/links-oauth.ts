import { createHash } from "node:crypto";
import { codeOf, type Limits } from "../../../base/index.js";
import { type CodeGrant, joinScopes, requestToken, type Token } from "../../../openapi/index.js";
import type { Credential, StoredCredential } from "./credential.js";
import { type Link, randomToken, type SecretLinks } from "./links.js";
import { EVERYONE, type Vault } from "./vault.js";

/** Where to send the user, to let us call an API for them. */
export async function startFlow(links: SecretLinks, link: Link, name: string, asked: CodeGrant): Promise<string> {
  // Another link may have widened the token since this one was made.
  const held = link.widens && (await links.vault.get(link.user, name))?.scopes;
  const grant = { ...asked, scopes: joinScopes(held, asked.scopes) };
  const state = randomToken();
  const verifier = randomToken();
  await links.flows.set(state, { link, name, grant, verifier });
  const url = new URL(grant.authorizationUrl);
  const query = {
    response_type: "code",
    client_id: grant.id,
    redirect_uri: links.callbackUrl,
    ...(grant.scopes.length > 0 && { scope: grant.scopes.join(" ") }),
    state,
    code_challenge: createHash("sha256").update(verifier).digest("base64url"),
    code_challenge_method: "S256",
  };
  for (const [key, value] of Object.entries(query)) url.searchParams.set(key, value);
  return url.href;
}

/** Turns the code into the user's tokens. Gives nothing for a state that is unknown or used, or without a code. */
export async function finishFlow(
  links: SecretLinks,
  state: string,
  code: string,
  limits: Limits,
): Promise<Link | undefined> {
  const flow = await links.flows.take(state);
  if (!flow) return undefined;
  const { link, name, grant, verifier } = flow;
  if (!code) {
    // A refusal of more scopes is an answer too: the old token stays, and a waiting call goes on.
    if (link.widens) await links.fulfil(link, {});
    return undefined;
  }
  const form = { grant_type: "authorization_code", code, redirect_uri: links.callbackUrl, code_verifier: verifier };
  await links.vault.set(
    link.user,
    name,
    credentialOf(await requestToken(grant, form, limits), { scopes: grant.scopes }),
  );
  await links.fulfil(link, {});
  return link;
}

function credentialOf({ value, expires, refreshToken, scopes }: Token, earlier: Omit<Credential, "env">): Credential {
  return {
    env: { TOKEN: value },
    expiresAt: expires === undefined ? undefined : new Date(expires).toISOString(),
    refreshToken: refreshToken ?? earlier.refreshToken,
    scopes: scopes ?? earlier.scopes,
  };
}

const refreshing = new Map<string, Promise<StoredCredential | undefined>>();

/** What follows `stale`, or nothing if the grant is gone. A refresh token may work once only, so calls share a request. */
export function refreshed(
  vault: Vault,
  user: string,
  stale: StoredCredential,
  grant: CodeGrant,
  limits: Limits,
): Promise<StoredCredential | undefined> {
  const { name, context, refreshToken = "" } = stale;
  const holder = stale.shared ? EVERYONE : user;
  const renew = async (): Promise<StoredCredential | undefined> => {
    const current = await vault.get(holder, name);
    if (current?.env.TOKEN !== stale.env.TOKEN) return current;
    const form = { grant_type: "refresh_token", refresh_token: refreshToken };
    const token = await requestToken(grant, form, limits).catch((error: unknown) => {
      if (codeOf(error) !== "refused") throw error;
    });
    if (token) await vault.set(holder, name, credentialOf(token, stale), context);
    // After a refusal too, as another process may have been first.
    const next = await vault.get(holder, name);
    return token || next?.env.TOKEN !== stale.env.TOKEN ? next : undefined;
  };
  const key = JSON.stringify([holder, name, stale.env.TOKEN]);
  const pending = refreshing.get(key) ?? vault.exclusively(key, renew).finally(() => refreshing.delete(key));
  refreshing.set(key, pending);
  return pending;
}
