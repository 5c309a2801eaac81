import type { Scheme, Storable } from "./types.js";
import { expand, hostTemplate, type Secret, variablesIn } from "./variables.js";

/** `mayUse` says whether an address that the document names can be given secrets. */
export function storableOf(
  scheme: Scheme,
  base: URL,
  secret: Secret,
  mayUse: (url: URL, isTokenUrl: boolean) => boolean,
): Storable {
  const setting = (given: string | undefined, suffix: string): string => {
    const template = given ?? hostTemplate(base, scheme.name, suffix) ?? "";
    return variablesIn(template).every((name) => secret(name)) ? expand(template, secret) : "";
  };
  const urlOf = (text: string | undefined, isTokenUrl: boolean): string | undefined => {
    const url = text && URL.canParse(text, base.href) ? new URL(text, base) : undefined;
    return url && /^https?:$/.test(url.protocol) && mayUse(url, isTokenUrl) ? url.href : undefined;
  };
  const { codeFlow, settings } = scheme;
  const authorizationUrl = urlOf(codeFlow?.authorizationUrl, false);
  const url = urlOf(codeFlow?.tokenUrl, true);
  const id = setting(settings.clientId, "CLIENT_ID");
  const client = { id, secret: setting(settings.clientSecret, "CLIENT_SECRET"), scopes: scheme.scopes };
  return {
    name: `${scheme.name}@${base.origin}`,
    scheme: scheme.name,
    origin: base.origin,
    fields: scheme.kind === "basic" ? ["USERNAME", "PASSWORD"] : ["TOKEN"],
    grant: id && url && authorizationUrl ? { ...client, url, authorizationUrl } : undefined,
  };
}
