import { join } from "node:path";
import { hashOf } from "../base/index.js";
import type { Caller } from "../runtime/index.js";
import { scopesOf } from "./access.js";
import type { App } from "./feature.js";
import { type Identity, SHARED_USER } from "./gate.js";
import type { CoreSettings } from "./settings/settings.js";

const sharedWorkspaces = new WeakMap<CoreSettings, string>();

export function callerFor({ user, signedIn, scopes }: Identity, settings: CoreSettings): Caller {
  const isShared = user === SHARED_USER;
  const known = isShared ? sharedWorkspaces.get(settings) : undefined;
  const workspace = known ?? workspaceOf(user, settings);
  if (isShared && !known) sharedWorkspaces.set(settings, workspace);
  return { id: user, signedIn, scopes, workspace };
}

/** Each user gets a workspace of their own. An id may come from another issuer, so it never becomes a path as it is. */
function workspaceOf(user: string, { workspace, dataDir, auth }: CoreSettings): string {
  const folder = user === SHARED_USER ? user : `${user.replace(/\W+/g, "_").slice(0, 32)}-${hashOf(user, 24)}`;
  const isOneUser = auth === "none" || auth === "link";
  return workspace && isOneUser ? workspace : join(workspace ?? join(dataDir, "workspaces"), folder);
}

/** The owner, in the playground or on standard input. Under OAuth they may call everything. */
export function ownerOf({ settings, catalog }: App): Caller {
  const all = settings.auth === "oauth" && { signedIn: true, scopes: scopesOf(catalog) };
  return callerFor({ user: SHARED_USER, ...all }, settings);
}
