import { isObject, type JsonObject, listOf, tryParseJson } from "../../base/index.js";
import { error, type Finding } from "./finding.js";
import type { Probe } from "./probe.js";

/** Follows the chain from a 401's challenge, if there was one, to the authorization server's metadata. */
export async function* checkOauth(probe: Probe, challenge?: string): AsyncGenerator<Finding> {
  const { origin, pathname } = probe.url;
  const named = /resource_metadata="?([^",\s]+)/i.exec(challenge ?? "")?.[1];
  if (challenge !== undefined && !(named && /\bBearer\b/i.test(challenge))) {
    const fix = 'Send WWW-Authenticate: Bearer resource_metadata="URL". ChatGPT cannot send an API key.';
    yield error("oauth-challenge", "the 401 does not point to resource metadata", fix);
  }
  const known = `${origin}/.well-known/oauth-protected-resource`;
  const places = named ? [named] : [known + pathname, known];
  const resource = await firstDocument(probe, places);
  const [issuer] = listOf(resource?.authorization_servers);
  if (!resource || typeof issuer !== "string" || !URL.canParse(issuer)) {
    const fix = 'Serve JSON with "resource" and "authorization_servers" there.';
    return yield error("oauth-resource-metadata", `no usable resource metadata is at ${places.join(" or ")}`, fix);
  }
  if (![origin, `${origin}/`, origin + pathname].includes(String(resource.resource))) {
    const fix = "Make it the URL that clients use; for gptserve, set --public-url.";
    yield error("oauth-resource", `the metadata's resource is "${resource.resource}", not this server`, fix);
  }
  const base = new URL(issuer);
  const path = base.pathname.replace(/\/$/, "");
  const server = await firstDocument(probe, [
    `${base.origin}/.well-known/oauth-authorization-server${path}`,
    `${base.origin}/.well-known/openid-configuration${path}`,
    `${base.origin}${path}/.well-known/openid-configuration`,
  ]);
  if (!server?.authorization_endpoint || !server.token_endpoint) {
    const fix = "Publish RFC 8414 or OpenID metadata with authorization_endpoint and token_endpoint.";
    yield error("oauth-server-metadata", `${issuer} has no usable metadata`, fix);
  }
  if (!server) return;
  if (server.issuer !== issuer) {
    const message = `the issuer calls itself "${server.issuer}", but the resource metadata says "${issuer}"`;
    yield error("oauth-issuer", message, "Make them equal, a trailing slash included.");
  }
  if (!listOf(server.code_challenge_methods_supported).includes("S256")) {
    yield error("oauth-pkce", `${issuer} does not offer S256`, "List it in code_challenge_methods_supported.");
  }
  if (server.client_id_metadata_document_supported !== true && !server.registration_endpoint) {
    const fix = "Offer client ID metadata documents or registration, or enter a client's id in ChatGPT.";
    yield { ...error("oauth-client", `ChatGPT cannot register with ${issuer}`, fix), severity: "warning" };
  }
}

async function firstDocument(probe: Probe, urls: readonly string[]): Promise<JsonObject | undefined> {
  for (const url of new Set(urls)) {
    const reply = await probe.get(url).catch(() => undefined);
    const document = reply?.status === 200 && tryParseJson(String(reply.body));
    if (isObject(document)) return document;
  }
  return undefined;
}
