export { GptserveError } from "./base/index.js";
