import { codeOf, type JsonObject } from "../base/index.js";
import type { Tool } from "../loader/index.js";
import type { Caller } from "../runtime/index.js";
import type { CallResult } from "./results.js";

export interface AccessOptions {
  readonly auth?: string;
  readonly mixedAuth?: boolean;
}

/** The scopes that a caller must have signed in with; undefined for a tool that needs no sign-in. */
export type Access = readonly string[] | undefined;

/** Builds WWW-Authenticate's value. */
export type Challenge = (details: { error: "insufficient_scope"; error_description: string; scope: string }) => string;

/** A tool needs the scopes of all that it can call as well, or it would be a way around them. */
export function accessTo(tool: Tool, { auth, mixedAuth }: AccessOptions): Access {
  if (auth !== "oauth") return undefined;
  const reached = new Set([tool]);
  for (const { links } of reached) for (const link of Object.values(links).flat()) reached.add(link.tool);
  const lists = [...reached].flatMap(({ options }) => (options.scopes ? [options.scopes] : []));
  return mixedAuth && lists.length === 0 ? undefined : [...new Set(lists.flat())];
}

export function securitySchemesOf(access: Access): JsonObject[] {
  return [access ? { type: "oauth2", scopes: access } : { type: "noauth" }];
}

export function mayUse(caller: Caller, access: Access): boolean {
  return !access || (caller.signedIn === true && access.every((scope) => caller.scopes?.includes(scope)));
}

/** The result that makes ChatGPT offer its sign-in. */
function signInResult(caller: Caller, scopes: readonly string[], challenge: Challenge): CallResult {
  const wanted = scopes.length > 0 ? ` with the scope ${scopes.join(" and ")}` : "";
  const text = `Sign in${caller.signedIn ? " again" : ""}${wanted} to use this tool.`;
  // The scopes already granted are named too, so that the new token does not lose them.
  const scope = [...new Set([...(caller.scopes ?? []), ...scopes])].join(" ");
  const header = challenge({ error: "insufficient_scope", error_description: text, scope });
  return { content: [{ type: "text", text }], isError: true, _meta: { "mcp/www_authenticate": [header] } };
}

/** Runs `work` if the caller may. `challenge` is set under OAuth. */
export async function guarded(
  caller: Caller,
  access: Access,
  challenge: Challenge | undefined,
  work: () => Promise<CallResult>,
): Promise<CallResult> {
  if (!challenge) return work();
  if (!mayUse(caller, access)) return signInResult(caller, access ?? [], challenge);
  try {
    return await work();
  } catch (error) {
    // All who have not signed in are one user, so a secret that one of them entered would serve them all.
    if (codeOf(error) === "input_needed" && !caller.signedIn) return signInResult(caller, [], challenge);
    throw error;
  }
}
