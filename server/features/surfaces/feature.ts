import type { App, Icon, Parts } from "../../core/index.js";
import type { Tool } from "../../loader/index.js";
import type { Settings } from "../settings.js";
import { declareEntryPoints } from "./entry-points.js";
import { entryIconOf } from "./icons.js";

/** The places of a host's own where an app appears: its sidebar, tabs, file viewers and @-mentions. */
export function setup(app: App<Settings>): Parts {
  const icons = new WeakMap<Tool, Icon | undefined>();
  return {
    async tools(program, problems) {
      for (const tool of program.tools) {
        if (tool.options.entryIcon) icons.set(tool, await entryIconOf(tool, app.settings, problems));
      }
      return [];
    },
    catalog({ entries, problems }) {
      for (const entry of entries.values()) {
        if (entry.tool.options.entryPoint) declareEntryPoints(entry, icons.get(entry.tool), problems);
      }
    },
  };
}
