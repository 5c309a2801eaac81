import type { App, Parts } from "../../core/index.js";
import type { Settings } from "../settings.js";
import { publicFolders } from "./folders.js";
import { WidgetLinks } from "./links.js";
import { publicFiles } from "./public-files.js";
import { widgetResources, widgetToolMeta } from "./resources.js";
import { withWidgetMeta } from "./results.js";
import { widgetTools } from "./tools.js";
import { createWidgetSet } from "./widget-set.js";

export function setup(app: App<Settings>): Parts {
  const built = app.shared(createWidgetSet);
  let resources = widgetResources([]);
  return {
    async tools(program, problems) {
      await built.update(program);
      problems.push(...built.problems);
      return widgetTools(built.widgets);
    },
    catalog({ identity: { brandColor }, program, entries, problems }) {
      const { widgets } = built;
      const publicDirs = publicFolders(app.settings, program, widgets);
      const links = new WidgetLinks(program.tools, { ...app.settings, widgets, publicDirs, brandColor }, problems);
      for (const entry of entries.values()) {
        const widget = links.widgetFor(entry.tool, entry.yields === "output");
        if (!widget) continue;
        const { ui, ...linked } = widgetToolMeta(widget);
        const own = entry.definition._meta;
        const _meta = { ...linked, ...own, ui: Object.assign({}, ui, own.ui) };
        Object.assign(entry, { widget: widget.name, definition: { ...entry.definition, _meta } });
      }
      resources = widgetResources(links.served());
    },
    around: (entry) => (entry.widget ? async (call, next) => withWidgetMeta(await next(call), entry) : undefined),
    resources: {
      list: () => resources.list(app.baseUrl()),
      async read(uri) {
        const page = resources.read(uri, app.baseUrl());
        return page && [page];
      },
    },
    routes: [publicFiles((key) => resources.publicFolder(key))],
  };
}
