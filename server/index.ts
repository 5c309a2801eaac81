// Not through app/index.ts, which loads the runtime: importing gptserve stays light.
export * from "./api/index.js";
export { GptserveError } from "./base/index.js";
