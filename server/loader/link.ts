import { GptserveError, type Problem, toProblem } from "../base/index.js";
import { parseReference } from "../language/index.js";
import { displayName } from "./names.js";
import { type Resolved, resolveReference } from "./resolve.js";
import { threeTools, wantsThreeTools } from "./three-tools.js";
import type { Link, LinkField, Program, Tool, Unit, Unlinked } from "./tool.js";
import type { Units } from "./units.js";

interface Linked extends Program {
  /** For each tool that was left out, the fault that it goes back to. */
  readonly causes: ReadonlyMap<Tool, Problem>;
}

/** Resolves the references of `roots`, and of all that they lead to. A tool that needs a broken one is left out. */
export async function link(roots: readonly Resolved[], units: Units): Promise<Linked> {
  // A Map visits what is added while it is walked, so cycles and long chains need no recursion.
  const reached = new Map<Unlinked, Unit>();
  const inProgram = new Map<Tool, Unit>();
  const reach = ({ unit, tools }: Resolved): void => {
    for (const entry of tools) {
      reached.set(entry, unit);
      inProgram.set(entry.tool, unit);
      for (const step of entry.steps ?? []) reached.set(step.entry, step.unit);
    }
  };
  roots.forEach(reach);
  const failures = new Map<Tool, Problem>();
  for (const [entry, unit] of reached) {
    const failure = await linkOne(entry, unit, units, reach);
    if (failure) failures.set(entry.tool, failure);
  }
  const tools = [...reached.keys()].map(({ tool }) => tool);
  const causes = new Map(failures);
  spreadFailures(tools, failures, causes);
  const seenUnits = new Set([...roots.map(({ unit }) => unit), ...inProgram.values()]);
  const skipped = [...failures].map(([tool, problem]) => ({
    ...problem,
    message: `the tool "${displayName(tool)}" cannot be loaded: ${problem.message}`,
  }));
  return {
    tools: [...inProgram.keys()].filter((tool) => !failures.has(tool)).map((tool) => Object.freeze(tool)),
    broken: [...failures.keys()],
    problems: [...[...seenUnits].flatMap((unit) => unit.problems), ...skipped],
    causes,
  };
}

/** Returns the tool's first fault. Its later references are still linked, but bring no tools into the program. */
async function linkOne(
  entry: Unlinked,
  unit: Unit,
  units: Units,
  reach: (found: Resolved) => void,
): Promise<Problem | undefined> {
  // The one place that fills in a tool's links; the tool is frozen afterwards.
  const links = entry.tool.links as Partial<Record<LinkField, Link[]>>;
  let { failure } = entry;
  if (entry.members && !failure) reach({ unit, tools: entry.members });
  for (const { field, text, at } of entry.references) {
    try {
      const reference = parseReference(text, at);
      const found = await resolveReference(reference, unit, at, units);
      if (reference.alias && found.tools.length > 1) {
        const fix = 'Name one tool, or leave out "as".';
        throw new GptserveError("invalid", `"${text}" gives one alias to ${found.tools.length} tools`, { at, fix });
      }
      if (!failure) reach(found);
      links[field] ??= [];
      const offered = found.unit.format === "openapi" && wantsThreeTools() ? threeTools(found.tools) : found.tools;
      for (const { tool } of offered) links[field].push({ tool, reference });
    } catch (error) {
      failure ??= toProblem(error, entry.tool.at());
    }
  }
  return failure;
}

function spreadFailures(tools: readonly Tool[], failures: Map<Tool, Problem>, causes: Map<Tool, Problem>): void {
  if (failures.size === 0) return;
  const users = new Map<Tool, Tool[]>(tools.map((tool) => [tool, []]));
  for (const user of tools) for (const { tool } of Object.values(user.links).flat()) users.get(tool)?.push(user);
  for (const [failed, cause] of causes) {
    for (const user of users.get(failed) ?? []) {
      const message = `it needs "${displayName(failed)}", which did not load`;
      if (failures.has(user)) continue;
      failures.set(user, { severity: "error", message, at: user.at() });
      causes.set(user, cause);
    }
  }
}
