import type { Response } from "express";
import { GptserveError, type Limits, shorten } from "../../base/index.js";
import type { OpenRoute, Route } from "../../core/index.js";
import {
  finishFlow,
  LINK_PATH,
  type Link,
  OWNER,
  passwordFault,
  type SecretLinks,
  startFlow,
} from "../../runtime/index.js";
import { html, readForm, sendPage } from "../../transport/http/index.js";

/** The pages behind the links on which users enter secrets. */
export function secretPages(links: SecretLinks, limits: Limits): Route[] {
  const page = (method: "get" | "post", path: string, handle: OpenRoute["handle"]): Route => ({
    ...{ method, handle, access: "page", mounted: /^\/secret\/(?:[\w-]{43}|callback)(?:[/?]|$)/ },
    path: `${LINK_PATH}/${path}`,
  });
  return [
    page("get", "callback", async ({ query }, response) => {
      try {
        const link = await finishFlow(links, String(query.state ?? ""), String(query.code ?? ""), limits);
        if (link) sendDone(response, link);
        else sendFailure(response, 400, "The sign-in was declined, has expired or was already used.");
      } catch (error) {
        if (!(error instanceof GptserveError)) throw error;
        sendFailure(response, 502, error.message);
      }
    }),
    // Chat apps fetch links to preview them, so looking does not use one up.
    page("get", ":token", async ({ params }, response) => {
      const link = await links.open.get(String(params.token));
      if (link) sendForm(response, link);
      else sendGone(response);
    }),
    page("post", ":token", async (request, response) => {
      const token = String(request.params.token);
      const link = await links.open.get(token);
      if (!link) return sendGone(response);
      const form = await readForm(request);
      const values = link.fields.map((field) => [field, form.get(field) ?? ""] as const);
      const isBad = values.some(([field]) => !form.has(field)) || values.some(([, value]) => /\p{Cc}/u.test(value));
      if (isBad || (values.length > 0 && values.every(([, value]) => !value.trim()))) {
        return sendForm(response, link, "Fill in the form, with one line of text in each field.");
      }
      const fault = await passwordFault(link, Object.fromEntries(values), limits);
      if (fault) return sendForm(response, link, fault);
      if (!(await links.open.take(token))) return sendGone(response);
      const { goal } = link;
      if (goal.kind === "oauth") {
        // Not a redirect: the form's policy would stop an authorization server that passes the user on to another host.
        const url = await startFlow(links, link, goal.name, goal.grant);
        response.setHeader("refresh", `0; url=${url}`);
        return sendPage(response, { title: "Signing in", body: html`<p><a href="${url}">Go on to sign in</a></p>` });
      }
      await links.fulfil(link, Object.fromEntries(values));
      sendDone(response, link);
    }),
  ];
}

function sendForm(response: Response, { user, tool, host, message, fields, sensitive, goal }: Link, fault = ""): void {
  // Some Basic schemes take a key as the name, so only a password flow's is shown.
  const names = goal.kind === "credentials" ? goal.targets.map((one) => one.passwordGrant && one.fields.USERNAME) : [];
  const inputs = fields.map(
    (field, index) =>
      html`<label>${field}<input name="${field}" type="${sensitive && !names.includes(field) ? "password" : "text"}" autocomplete="off" ${index === 0 && "autofocus"}></label>`,
  );
  const owner =
    user === OWNER
      ? html`Nobody signs in to this app, so <b>everyone who can use it</b> will act with what you give.`
      : html`This is for the user <b>${user}</b>. If that is not you, close this page.`;
  const action = goal.kind === "oauth" ? `Sign in at ${new URL(goal.grant.authorizationUrl).host}` : "Save";
  sendPage(response, {
    title: goal.kind === "oauth" ? "Connect your account" : "A tool needs your input",
    status: fault ? 400 : 200,
    body: html`<p>The tool <b>${tool}</b> asks${host && html`, in order to call <b>${host}</b>`}${message ? ":" : "."}</p>
${message && html`<p>${shorten(message, 2000)}</p>`}<p>${owner}</p>${fault && html`<p role="alert">${fault}</p>`}
<form method="post">${inputs}<button>${action}</button></form>
<p class="note">This link works once. What you give here is stored encrypted${sensitive && ", and stays out of the chat"}.</p>`,
  });
}

function sendDone(response: Response, { tool }: Link): void {
  sendPage(response, { title: "Saved", body: html`<p>Go back to the chat, and ask for <b>${tool}</b> again.</p>` });
}

function sendGone(response: Response): void {
  sendFailure(response, 410, "This link has expired or was already used.");
}

function sendFailure(response: Response, status: number, reason: string): void {
  const body = html`<p role="alert">${reason}</p><p>Ask again in the chat to get a new link.</p>`;
  sendPage(response, { title: "Nothing was saved", status, body });
}
