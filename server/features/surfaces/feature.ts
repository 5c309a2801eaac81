import type { App, CatalogDraft, Icon, Parts, ServedTool } from "../../core/index.js";
import { chooser, type Tool } from "../../loader/index.js";
import { showsApp } from "../screens/index.js";
import type { Settings } from "../settings.js";
import { declareEntryPoints } from "./entry-points.js";
import { homeTool, shareWidget } from "./home.js";
import { entryIconOf } from "./icons.js";
import { maySearch, mentionTool } from "./mentions/tool.js";
import { addressIn } from "./mentions/uris.js";

/** The places of a host's own where an app appears: its sidebar, tabs, file viewers and @-mentions. */
export function setup(app: App<Settings>): Parts {
  const icons = new WeakMap<Tool, Icon | undefined>();
  const mentions = mentionTool(app);
  const hasMentions = (): boolean => app.catalog.entries.get(mentions.name)?.tool === mentions;

  function addAppTools(draft: CatalogDraft): void {
    const shown = [...draft.entries.values()].filter((entry) => showsApp(app, entry));
    const [first] = shown;
    if (!first) return;
    // `--only` chooses among the API's operations, and the app is made of those.
    const isWanted = chooser({ except: app.settings.except });
    const add = (tool: Tool): ServedTool | undefined =>
      isWanted(tool, tool.name) && !draft.entries.has(tool.name)
        ? Object.assign(draft.add(tool), { isAuxiliary: true })
        : undefined;
    const home = add(homeTool(app, draft.identity.title, shown));
    if (home) shareWidget(home, first);
    const search = maySearch(draft, app.settings) ? add(mentions) : undefined;
    // For hosts from before the capability.
    if (search) search.definition._meta["openai/extensions"] = { "mentions/search": {} };
  }

  return {
    async tools(program, problems) {
      for (const tool of program.tools) {
        if (tool.options.entryIcon) icons.set(tool, await entryIconOf(tool, app.settings, problems));
      }
      return [];
    },
    catalog(draft) {
      addAppTools(draft);
      for (const entry of draft.entries.values()) {
        if (entry.tool.options.entryPoint) declareEntryPoints(entry, icons.get(entry.tool), draft.problems);
      }
    },
    get capabilities() {
      return hasMentions() ? { extensions: { "openai/mentions": { searchTool: mentions.name } } } : undefined;
    },
    resources: {
      list: () => [],
      async read(uri, context) {
        const address = hasMentions() && addressIn(uri);
        const record = address && (await (await import("./mentions/record.js")).readRecord(app, address, context));
        return record ? [{ uri, ...record }] : undefined;
      },
    },
  };
}
