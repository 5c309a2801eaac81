import type { RecordParts, Screen } from "./types.js";

/** Of actions, and of lists. A repository on GitHub has over a hundred. */
const MAX_TARGETS = 8;

/** A screen as every result carries it. */
export function inBrief(screen: Screen): Screen {
  if (screen.kind === "record") return { ...screen, ...firstOf(screen) };
  return screen.kind === "list" && screen.row ? { ...screen, row: { ...screen.row, ...firstOf(screen.row) } } : screen;
}

function firstOf({ actions, lists }: RecordParts): Pick<RecordParts, "actions" | "lists" | "more"> {
  const more = Math.max(actions.length - MAX_TARGETS, 0) + Math.max(lists.length - MAX_TARGETS, 0);
  return { actions: actions.slice(0, MAX_TARGETS), lists: lists.slice(0, MAX_TARGETS), more: more || undefined };
}

/** For a caller who must sign in first: no more than the list of tools tells. */
export function bare(screen: Screen): Screen {
  const { self, title } = screen;
  if (screen.kind === "outcome") return { kind: "outcome", self, title, effect: screen.effect };
  if (screen.kind === "list") return { kind: "list", self, title, filters: [], actions: [] };
  return { kind: "record", self, title, actions: [], lists: [], links: [] };
}

/** What a widget needs that shows one tool's results, and no more. */
export function withoutTargets(screen: Screen): Screen {
  const { schema, modelOnly } = screen;
  const paged = screen.kind === "list" && { rows: screen.rows, total: screen.total, paging: screen.paging };
  return { ...bare(screen), schema, modelOnly, ...paged };
}
