export { handOffOf } from "./hand-off.js";
