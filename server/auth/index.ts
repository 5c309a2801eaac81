export { type AuthMode, createGate, type Gate, type Identity, SHARED_USER } from "./gate.js";
