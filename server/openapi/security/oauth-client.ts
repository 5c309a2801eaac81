import type { Scheme } from "./types.js";
import { expand, hostTemplate, type Secret, variablesIn } from "./variables.js";

/**
 * The token URL of a scheme's password flow. FastAPI writes `token` for an address below the API's own path, so the
 * base counts as a folder, unless the relative address already starts with that path.
 */
export function passwordUrlOf({ passwordUrl }: Scheme, base: URL): string | undefined {
  const folder = base.pathname.replace(/\/*$/, "/");
  const from = base.origin + (`/${passwordUrl}`.startsWith(folder) ? "/" : folder);
  return passwordUrl && URL.canParse(passwordUrl, from) ? new URL(passwordUrl, from).href : undefined;
}

/** The OAuth client that the owner has set for a scheme. What is not set is empty. */
export function clientOf({ name, settings }: Scheme, base: URL, secret: Secret): { id: string; secret: string } {
  const setting = (given: string | undefined, suffix: string): string => {
    const template = given ?? hostTemplate(base, name, suffix) ?? "";
    return variablesIn(template).every((variable) => secret(variable)) ? expand(template, secret) : "";
  };
  return { id: setting(settings.clientId, "CLIENT_ID"), secret: setting(settings.clientSecret, "CLIENT_SECRET") };
}
