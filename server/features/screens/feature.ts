import { GptserveError, messageOf, nearest, shorten, stringifyJson } from "../../base/index.js";
import { type App, logProblems, type Middleware, mayUse, type Parts, type ServedTool } from "../../core/index.js";
import { handlerTool, type Tool } from "../../loader/index.js";
import { operationsBehind } from "../api-search/index.js";
import type { Settings } from "../settings.js";
import { inBrief, withoutTargets } from "./brief.js";
import {
  hasRowActions,
  SCREEN_KEY,
  SCREEN_TOOL,
  screenFindings,
  screensOf,
  showsApp,
  showsBuiltIn,
} from "./screens.js";
import { readCorrections, warning } from "./settings.js";
import { toolFindings } from "./tool-findings.js";
import type { Screen, ScreenReply } from "./types.js";

/** These page through a list and format its fields, and lead to no other tool. */
const PLAIN_WIDGETS = ["table", "list", "detail", "auto"];

export function setup(app: App<Settings>): Parts {
  const tool = screenTool(app);
  const step = (entry: ServedTool): Middleware | undefined => {
    if (showsApp(app, entry)) return withScreen(app, entry, inBrief);
    const isPlain = entry.definition.annotations.readOnlyHint && showsBuiltIn(app, entry, PLAIN_WIDGETS);
    return isPlain ? withScreen(app, entry, withoutTargets) : undefined;
  };
  return {
    catalog({ entries, program, problems, add }) {
      const isNeeded = [...entries.values()].some((entry) => showsApp(app, entry) || hasRowActions(entry));
      if (isNeeded && !entries.has(SCREEN_TOOL)) add(tool).isAuxiliary = true;
      const corrections = readCorrections(app.settings, problems);
      const [first] = corrections;
      if (!first) return;
      problems.push(...toolFindings({ entries, program }, corrections));
      const unused = '"screens" has no effect, as no tool has the widget "app"';
      if (!isNeeded) problems.push(warning(unused, "Set defaultWidget: app.", first.at()));
    },
    // The inner step is for the result that a run stores, and the outer one for refusals and failures.
    around: step,
    outermost: step,
    start() {
      // Fields can be checked only against the documents' replies, and the server does not wait for those.
      screenFindings(app).then(
        (problems) => logProblems(problems, app.log),
        (error: unknown) => app.log.warn(`"screens" could not be checked: ${messageOf(error)}`),
      );
    },
  };
}

function withScreen(app: App<Settings>, { tool, definition }: ServedTool, cut: (screen: Screen) => Screen): Middleware {
  const isExecutor = operationsBehind(tool) !== undefined;
  return async (call, next) => {
    // The first screen takes a moment to work out, which passes while the API answers.
    const screens = screensOf(app);
    screens.catch(() => {});
    const result = await next(call);
    if (result._meta?.[SCREEN_KEY]) return result;
    let screen: Screen | undefined;
    try {
      const { screen: screenOf, nameOf } = await screens;
      screen = screenOf(isExecutor ? nameOf(String(call.args.operation)) : definition.name, call.caller);
    } catch (error) {
      // The call has had its effect, so its result must still arrive.
      app.log.warn(`"${definition.name}" has no screen: ${messageOf(error)}`);
    }
    return screen ? { ...result, _meta: { ...result._meta, [SCREEN_KEY]: cut(screen) } } : result;
  };
}

function screenTool(app: App<Settings>): Tool {
  return handlerTool({
    name: SCREEN_TOOL,
    description: "Describes a tool's screen and form to a widget, or the app's home screen.",
    properties: { tool: { type: "string" } },
    options: { title: "Describe a screen", readOnly: true, openWorld: false, expose: "app" },
    async handle({ tool }, { caller }) {
      const screens = await screensOf(app);
      const answer = (reply: ScreenReply) => ({ text: stringifyJson(reply) });
      if (!tool) return answer({ screen: screens.home(caller) });
      const name = screens.nameOf(String(tool));
      const form = screens.form(name, caller);
      const screen = form && screens.screen(name, caller);
      if (form && screen) return answer({ screen, form });
      const { access, tool: listed } = app.catalog.entries.get(name) ?? {};
      if (listed && !mayUse(caller, access)) {
        const scopes = access?.length ? ` with the scope ${access.join(" and ")}` : "";
        throw new GptserveError("refused", `"${name}" needs a sign-in${scopes}`);
      }
      const meant = nearest(name, screens.names(caller), 3);
      throw new GptserveError("not_found", `widgets may call no tool named "${shorten(name, 128)}"`, {
        fix: meant && `Did you mean "${meant}"?`,
      });
    },
  });
}
