import { VERSION } from "../base/index.js";

export const SERVER_INFO = { name: "gptserve", version: VERSION };

export const CAPABILITIES = { tools: {}, resources: {}, prompts: {} };
