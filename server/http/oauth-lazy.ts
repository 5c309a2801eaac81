import type { AuthorityOptions } from "../auth/index.js";
import type { AuthorizationServer } from "./oauth-server.js";

/** Its libraries are loaded only by a server that signs users in itself. */
export async function createAuthorizationServer(options: AuthorityOptions): Promise<AuthorizationServer> {
  return (await import("./oauth-server.js")).createOwnServer(options);
}
