import { stringifyJson } from "../../base/index.js";
import type { App, ServedTool } from "../../core/index.js";
import { handlerTool, type Tool } from "../../loader/index.js";
import { SCREEN_KEY, screensOf } from "../screens/index.js";
import type { Settings } from "../settings.js";

/** The app's entry in the sidebar, and the tool that its deep links name. `shown` are the tools that use the widget. */
export function homeTool(app: App<Settings>, title: string, shown: readonly ServedTool[]): Tool {
  // Options such as `labels` are for the whole app when every tool has them.
  const [first = {}, ...others] = shown.map(({ tool }) => tool.options.widgetOptions ?? {});
  const shared = Object.entries(first).filter(([key, value]) =>
    others.every((options) => key in options && stringifyJson(options[key]) === stringifyJson(value)),
  );
  const widgetOptions = shared.length > 0 ? Object.fromEntries(shared) : undefined;
  return handlerTool({
    name: "gptserve_home",
    description: "Opens the app at its home screen.",
    properties: {},
    options: { title, entryPoint: ["global"], widgetOptions, expose: "app", readOnly: true, openWorld: false },
    async handle(_args, { caller }) {
      const screen = (await screensOf(app)).home(caller);
      return {
        text: stringifyJson({ screen }),
        mcp: { structuredContent: { screen }, _meta: { [SCREEN_KEY]: screen } },
      };
    },
  });
}

/** Shows one tool in the very page that shows another, so that a host keeps one copy of it. */
export function shareWidget(entry: ServedTool, { widget, definition: { _meta: from } }: ServedTool): void {
  const own = entry.definition._meta;
  const ui = Object.assign({}, from.ui, { entrypoints: undefined }, own.ui);
  const _meta = { ...own, ui, "openai/outputTemplate": from["openai/outputTemplate"] };
  Object.assign(entry, { widget, definition: { ...entry.definition, _meta } });
}
