export { bearerGate, challengeOf, type TokenVerifier } from "./bearer.js";
export { externalIssuer } from "./external-issuer.js";
export { type AuthMode, createGate, type Gate, type Identity, SHARED_USER } from "./gate.js";
