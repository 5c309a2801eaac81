// Follows every button from an app's home screen. It asks only for descriptions, and calls no operation.
import type { FormSpec, HomeScreen, RecordParts, Screen, Target } from "../../server/features/screens/types.js";

export interface Described {
  readonly screen: Screen;
  readonly form: FormSpec;
}

export interface Reach {
  /** The tools that a button on some screen leads to, for a user who types whatever is asked. */
  readonly offered: ReadonlySet<string>;
  /** Those among them for which nothing is typed on the way but a search and a request's body. */
  readonly clicked: ReadonlySet<string>;
}

export function targetsOn(screen: Screen | HomeScreen): Target[] {
  const ofRecord = (parts: RecordParts | undefined): (Target | undefined)[] =>
    parts ? [parts.edit, parts.delete, ...parts.actions, ...parts.lists, ...parts.links.map((one) => one.target)] : [];
  const all =
    screen.kind === "home"
      ? [...screen.resources.flatMap(({ target, create }) => [target, create]), ...screen.actions]
      : screen.kind === "list"
        ? [screen.open, screen.create, screen.search?.target, ...screen.actions, ...ofRecord(screen.row)]
        : screen.kind === "record"
          ? [screen.list, ...ofRecord(screen)]
          : [screen.open, screen.list];
  return all.filter((target) => target !== undefined);
}

/** Whether a required argument, such as an id, is neither known nor to be chosen from a list. */
function needsTyping({ bindings }: Target, { screen, form }: Described): boolean {
  const { properties = {}, required = [] } = form.schema as {
    properties?: Record<string, { enum?: unknown; type?: unknown }>;
    required?: string[];
  };
  const search = screen.kind === "list" && !screen.search?.target ? screen.search?.argument[0] : undefined;
  const given = [form.body, search, ...bindings.map(({ argument }) => argument[0]), ...Object.keys(form.pickers)];
  return required.some((key) => !given.includes(key) && !properties[key]?.enum && properties[key]?.type !== "boolean");
}

export function reachFrom(home: HomeScreen, tools: ReadonlyMap<string, Described>): Reach {
  const walk = (passes: (target: Target, described: Described) => boolean): Set<string> => {
    const [reached, screens] = [new Set<string>(), new Set<Screen | HomeScreen>([home])];
    for (const screen of screens) {
      for (const target of targetsOn(screen)) {
        const described = tools.get(target.tool);
        if (!described) throw new Error(`a screen leads to "${target.tool}", which is not served`);
        if (!passes(target, described)) continue;
        reached.add(target.tool);
        // Nobody should have to change something to find a screen.
        if (described.screen.kind !== "outcome") screens.add(described.screen);
      }
    }
    return reached;
  };
  return { offered: walk(() => true), clicked: walk((target, described) => !needsTyping(target, described)) };
}
