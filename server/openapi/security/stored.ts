import { clientOf, passwordUrlOf } from "./oauth-client.js";
import type { Scheme, Storable } from "./types.js";
import type { Secret } from "./variables.js";

/** `mayUse` says whether an address that the document names can be given secrets. */
export function storableOf(
  scheme: Scheme,
  base: URL,
  secret: Secret,
  mayUse: (url: URL, isTokenUrl: boolean) => boolean,
): Storable {
  const urlOf = (text: string | undefined, isTokenUrl: boolean): string | undefined => {
    const url = text && URL.canParse(text, base.href) ? new URL(text, base) : undefined;
    return url && /^https?:$/.test(url.protocol) && mayUse(url, isTokenUrl) ? url.href : undefined;
  };
  const { codeFlow } = scheme;
  const authorizationUrl = urlOf(codeFlow?.authorizationUrl, false);
  const url = urlOf(codeFlow?.tokenUrl, true);
  const passwordUrl = urlOf(passwordUrlOf(scheme, base), true);
  const client = { ...clientOf(scheme, base, secret), scopes: scheme.scopes };
  return {
    name: `${scheme.name}@${base.origin}`,
    scheme: scheme.name,
    origin: base.origin,
    fields: scheme.kind === "basic" || passwordUrl ? ["USERNAME", "PASSWORD"] : ["TOKEN"],
    passwordGrant: passwordUrl ? { ...client, url: passwordUrl } : undefined,
    grant: client.id && url && authorizationUrl ? { ...client, url, authorizationUrl } : undefined,
  };
}
