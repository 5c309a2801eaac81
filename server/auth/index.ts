export { bearerGate, challengeOf, type TokenVerifier } from "./bearer.js";
export { externalIssuer } from "./external-issuer.js";
export { type AuthMode, createGate, type Gate, type Identity, SHARED_USER } from "./gate.js";
export type { Clients, Grants, Passwords } from "./server/index.js";
export { loadAuthority } from "./server/load.js";
export type { AuthorityOptions, OAuthClient } from "./server/types.js";
export { Users } from "./users.js";
