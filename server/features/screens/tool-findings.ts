import { type Problem, portableName } from "../../base/index.js";
import type { Catalog } from "../../core/index.js";
import { displayName } from "../../loader/index.js";
import { callablesIn, mayBeReadOnly } from "./callable.js";
import { type Correction, nearestName, warning } from "./settings.js";

/** The tools that `screens:` names wrongly. One that `--only` or `--read-only` leaves out is no mistake. */
export function toolFindings(
  catalog: Pick<Catalog, "entries" | "program">,
  corrections: readonly Correction[],
): Problem[] {
  const callables = callablesIn(catalog);
  const served = new Map(
    [...callables.values()].map(({ tool, name }) => [
      tool.kind === "operation" ? tool.operation.id : displayName(tool),
      name,
    ]),
  );
  const { tools, broken = [] } = catalog.program;
  const apis = new Set(tools.flatMap((tool) => (tool.kind === "operation" ? [tool.api] : [])));
  const existing = [
    ...[...tools, ...broken].map(displayName),
    ...[...apis].flatMap((api) => api.operations.map(({ id }) => id)),
  ];
  const known = new Set(existing.map(portableName));
  return corrections.flatMap(({ name, tools: roles, actions, lists, at }) =>
    Object.entries({ ...roles, actions, lists }).flatMap(([key, names]) =>
      [names || []].flat().flatMap((tool) => {
        const [callable, renamed] = [callables.get(tool), served.get(tool)];
        const says = `"${key}" of "screens.${name}" names "${tool}"`;
        if (callable && /^(lists?|read)$/.test(key) && !mayBeReadOnly(callable))
          return [
            warning(`${says}, which may change something`, 'If it only reads, give it "readOnly: true".', at(key)),
          ];
        if (callable || (!renamed && known.has(tool))) return [];
        const fix = renamed ? `It is served as "${renamed}".` : nearestName(tool, callables.keys());
        return [warning(`${says}, which is not a served tool`, fix, at(key))];
      }),
    ),
  );
}
