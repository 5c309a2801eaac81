import { createHash, randomUUID } from "node:crypto";
import { mockApi, sendJson } from "../support/mock-api.js";

/**
 * An authorization server that keeps the rules of RFC 6749 and 7636: a code works once and needs its verifier, a
 * refresh token is rotated, a token holds only what was asked for and allowed, and a password must be right.
 */
export async function mockIssuer() {
  const codes = new Map();
  const refreshTokens = new Map();
  const state = {
    tokens: new Map<string, { scopes: string[]; user?: string }>(),
    passwords: new Map<string, string>(),
    /** Scopes that are an error to ask for, and those that are left out of a grant. */
    forbidden: ["root"],
    withheld: ["audit"],
    givesRefreshTokens: true,
    lifetime: 600,
    forms: [] as Record<string, string>[],
  };
  const scopesIn = (text?: string | null) => text?.split(" ") ?? [];
  const isForbidden = (scopes: string[]) => scopes.some((scope) => state.forbidden.includes(scope));

  function grantFor(form: Record<string, string>, authorization?: string) {
    const take = (from: Map<string, unknown>, key: string) => [from.get(key), from.delete(key)][0];
    const scopes = scopesIn(form.scope);
    if (form.grant_type === "refresh_token") return take(refreshTokens, form.refresh_token) ?? "invalid_grant";
    if (form.grant_type === "authorization_code") {
      const code = take(codes, form.code);
      const challenge = createHash("sha256").update(form.code_verifier).digest("base64url");
      const fits = code?.code_challenge === challenge && code.redirect_uri === form.redirect_uri;
      return fits && code.client_id === form.client_id ? { scopes: scopesIn(code.scope) } : "invalid_grant";
    }
    if (form.grant_type === "password") {
      if (form.client_id === "") return "invalid_client";
      if (state.passwords.get(form.username) !== form.password) return "invalid_grant";
    } else if (authorization !== `Basic ${btoa("app:app-secret")}` && form.client_secret !== "app-secret")
      return "invalid_client";
    return isForbidden(scopes) ? "invalid_scope" : { scopes, user: form.username };
  }

  function handle({ url, text, headers }, response) {
    const { pathname, searchParams } = new URL(url, "http://localhost");
    if (pathname === "/authorize") {
      const query = Object.fromEntries(searchParams);
      const code = randomUUID();
      codes.set(code, query);
      const answer = isForbidden(scopesIn(query.scope)) ? "error=invalid_scope" : `code=${code}`;
      return response.writeHead(302, { location: `${query.redirect_uri}?${answer}&state=${query.state}` }).end();
    }
    const form = Object.fromEntries(new URLSearchParams(text));
    state.forms.push(form);
    const grant = grantFor(form, headers.authorization);
    if (typeof grant === "string") return sendJson(response, { error: grant, got: form.password }, 400);
    const scopes = grant.scopes.filter((scope) => !state.withheld.includes(scope));
    const [access_token, refresh_token] = [randomUUID(), state.givesRefreshTokens ? randomUUID() : undefined];
    state.tokens.set(access_token, { ...grant, scopes });
    refreshTokens.set(refresh_token, { ...grant, scopes });
    sendJson(response, { access_token, refresh_token, expires_in: state.lifetime, scope: scopes.join(" ") });
  }
  const server = await mockApi(handle);
  const holderOf = (authorization = "") => state.tokens.get(authorization.replace("Bearer ", ""));
  return Object.assign(state, { url: server.url, close: server.close, handle, holderOf });
}
