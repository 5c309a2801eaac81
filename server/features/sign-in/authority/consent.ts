import { randomBytes } from "node:crypto";
import type { Request, Response } from "express";
import { isLoopback } from "../../../base/index.js";
import { html, sendPage } from "../../../transport/http/index.js";
import type { OAuthClient } from "./types.js";

export interface Consent {
  readonly client: OAuthClient;
  readonly redirectUri: string;
  readonly scopes: readonly string[];
  readonly issuer: string;
}

interface Retry {
  readonly status: number;
  readonly problem: string;
  readonly name: string;
}

/** A proxy may have ended TLS, so the public URL decides. The prefix keeps sibling subdomains from setting it. */
function cookieName(issuer: string): string {
  return `${issuer.startsWith("https:") ? "__Host-" : ""}gptserve-sign-in`;
}

/** The value that this browser's form must repeat. Another site can neither read it nor post with it. */
export function formToken(request: Request, issuer: string): string | undefined {
  return new RegExp(`(?:^|; *)${cookieName(issuer)}=([\\w-]{43})(?:;|$)`).exec(request.headers.cookie ?? "")?.[1];
}

function placeOf({ protocol, host, hostname }: URL): string {
  if (isLoopback(hostname) && protocol.startsWith("http")) return `${host} (a program on this computer)`;
  return protocol === "https:" ? host : `the program that opens ${protocol} links`;
}

export function sendConsent(request: Request, response: Response, consent: Consent, retry?: Retry): void {
  const { client, scopes, issuer } = consent;
  const target = new URL(consent.redirectUri);
  const token = formToken(request, issuer) ?? randomBytes(32).toString("base64url");
  response.cookie(cookieName(issuer), token, { httpOnly: true, sameSite: "lax", secure: issuer.startsWith("https:") });
  const source = URL.canParse(client.id)
    ? `This client is published by ${new URL(client.id).host}.`
    : "This client chose its own name, which nobody has checked.";
  const scopeList = html`<p>It asks for these scopes, and gets those that your account has:</p>
    <ul>${scopes.map((scope) => html`<li><code>${scope}</code></li>`)}</ul>`;
  sendPage(response, {
    title: "Sign in",
    status: retry?.status,
    // Browsers hold every redirect after a form to this list, including those that the client makes next.
    formTargets: ["https:", target.protocol],
    body: html`<p><strong><bdi>${client.name || "An unnamed client"}</bdi></strong> wants to use the tools of
      <strong>${new URL(issuer).host}</strong> as you.</p>
      ${scopes.length > 0 && scopeList}
      <p>Access goes to <strong>${placeOf(target)}</strong>.</p>
      <p class="note">${source} Go on only if you started this yourself.</p>
      ${retry && html`<p role="alert">${retry.problem}</p>`}
      <form method="post">
        <input type="hidden" name="csrf" value="${token}">
        <label>Name <input name="user" value="${retry?.name}" autocomplete="username" autocapitalize="none" required autofocus></label>
        <label>Password <input name="password" type="password" autocomplete="current-password" required></label>
        <button name="decision" value="allow">Sign in and allow</button>
        <button name="decision" value="deny" class="quiet" formnovalidate>Cancel</button>
      </form>`,
  });
}
