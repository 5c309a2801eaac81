import type { Tool } from "../loader/index.js";
import type { Caller } from "../runtime/index.js";
import type { Access, Catalog } from "./served.js";
import type { CoreSettings } from "./settings/settings.js";

/** Builds WWW-Authenticate's value. */
export type Challenge = (details: { error: "insufficient_scope"; error_description: string; scope: string }) => string;

/** A tool needs the scopes of all that it can call as well, or it would be a way around them. */
export function accessTo(tool: Tool, { auth, mixedAuth }: CoreSettings): Access {
  if (auth !== "oauth") return undefined;
  const reached = new Set([tool]);
  for (const { links } of reached) for (const link of Object.values(links).flat()) reached.add(link.tool);
  const lists = [...reached].flatMap(({ options }) => (options.scopes ? [options.scopes] : []));
  return mixedAuth && lists.length === 0 ? undefined : [...new Set(lists.flat())];
}

export function mayUse(caller: Pick<Caller, "signedIn" | "scopes">, access: Access): boolean {
  return !access || (caller.signedIn === true && access.every((scope) => caller.scopes?.includes(scope)));
}

/** Every scope that a served tool asks for. */
export function scopesOf({ entries }: Catalog): string[] {
  return [...new Set([...entries.values()].flatMap(({ access }) => access ?? []))];
}
