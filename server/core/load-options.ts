import type { LoadOptions } from "../loader/index.js";
import { listMcpTools } from "../runtime/index.js";
import type { CoreSettings } from "./settings/settings.js";

/** `trusted`: the owner is the caller, so an MCP server that is asked for its tools gets every variable. */
export function loadOptionsOf(settings: CoreSettings, trusted = false): LoadOptions {
  return {
    limits: settings,
    listMcpTools: (owner, server) => listMcpTools(owner, server, settings, { ...settings, trusted, privateDirs: [] }),
    cacheDir: settings.cacheDir,
    lockFile: settings.lockFile,
    update: settings.update,
    defaults: { baseUrl: settings.baseUrl, readOnly: settings.readOnly },
    metadata: settings.metadata,
    placeInSettings: settings.placeInSettings,
  };
}
