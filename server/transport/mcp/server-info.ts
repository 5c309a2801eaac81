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
export function serverInfoOf(app: App, canNotify: boolean): ServerInfo {
  const { description, icon, instructions } = app.catalog.identity;
  return {
    info: { ...briefInfoOf(app), description, icons: icon && [icon] },
    capabilities: Object.assign(
      {},
      canNotify ? NOTIFYING : SILENT,
      ...app.parts.map(({ capabilities }) => capabilities),
    ),
    instructions,
  };
}

/** Revision 2026-07-28 repeats this in every result, so the icon and description are sent only on discovery. */
export function briefInfoOf({ catalog }: App): ServerInfo["info"] {
  const { name, version, title } = catalog.identity;
  // Hosts show the name where there is no title.
  return { name, version, title: title === name ? undefined : title };
}
