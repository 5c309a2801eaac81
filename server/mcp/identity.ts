import { VERSION } from "../base/index.js";
import type { Extras } from "./extras.js";

export interface Identity {
  readonly info: { name: string; version: string };
  readonly capabilities: Record<string, Record<string, boolean>>;
  readonly instructions?: string;
}

const info = { name: "gptserve", version: VERSION };
const listChanged = { listChanged: true };
const SILENT: Identity = { info, capabilities: { tools: {}, resources: {}, prompts: {} } };
const NOTIFYING: Identity = {
  info,
  capabilities: { tools: listChanged, resources: { ...listChanged, subscribe: true }, prompts: listChanged },
};

/** Only a program's own code logs and completes, and the SDKs spend time in each request on what is declared. */
export function identityOf(extras: Extras | undefined, canNotify: boolean): Identity {
  const plain = canNotify ? NOTIFYING : SILENT;
  if (!extras) return plain;
  return {
    info: extras.info ? { name: extras.info.name, version: extras.info.version } : info,
    capabilities: { ...plain.capabilities, logging: {}, completions: {} },
    instructions: extras.info?.instructions,
  };
}
