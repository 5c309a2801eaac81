import type { App, Icon } from "../../core/index.js";

/** What a client is told when it connects. */
export interface ServerInfo {
  readonly info: { name: string; version: string; title?: string; description?: string; icons?: Icon[] };
  readonly capabilities: Record<string, Record<string, boolean>>;
  readonly instructions?: string;
}

const listChanged = { listChanged: true };
const SILENT = { tools: {}, resources: {}, prompts: {} };
const NOTIFYING = { tools: listChanged, resources: { ...listChanged, subscribe: true }, prompts: listChanged };

/** `canNotify` says whether the client can be reached between its requests. */
export function serverInfoOf({ catalog, parts }: App, canNotify: boolean): ServerInfo {
  const { name, version, title, description, icon, instructions } = catalog.identity;
  return {
    // Hosts show the name where there is no title.
    info: { name, version, title: title === name ? undefined : title, description, icons: icon && [icon] },
    capabilities: Object.assign({}, canNotify ? NOTIFYING : SILENT, ...parts.map(({ capabilities }) => capabilities)),
    instructions,
  };
}
