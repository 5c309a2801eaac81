import { join } from "node:path";
import { type Identity, SHARED_USER } from "../auth/index.js";
import { hashOf } from "../base/index.js";
import type { Caller } from "../runtime/index.js";
import type { Settings } from "./settings.js";

/** Each user gets a workspace of their own. An id may come from another issuer, so it never becomes a path as it is. */
export function callerFor({ user, signedIn, scopes }: Identity, { workspace, dataDir, auth }: Settings): Caller {
  const folder = user === SHARED_USER ? user : `${user.replace(/\W+/g, "_").slice(0, 32)}-${hashOf(user, 24)}`;
  const isOneUser = auth === "none" || auth === "link";
  const own = workspace && isOneUser ? workspace : join(workspace ?? join(dataDir, "workspaces"), folder);
  return { id: user, signedIn, scopes, workspace: own };
}
