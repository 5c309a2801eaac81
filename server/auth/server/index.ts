export { authenticateClient, CLIENT_AUTH_METHODS, SIGNING_ALGORITHMS } from "./client-auth.js";
export { Clients } from "./clients.js";
export { Grants } from "./grants.js";
export { Passwords } from "./passwords.js";
