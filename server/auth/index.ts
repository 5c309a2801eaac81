export { type AuthMode, createGate, type Gate, SHARED_USER } from "./gate.js";
