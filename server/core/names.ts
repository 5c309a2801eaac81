import { basename } from "node:path";
import { hashOf, portableName } from "../base/index.js";
import { displayName, sourceName, type Tool } from "../loader/index.js";

const OWN_PREFIX = "gptserve_";

/** A unique, portable name for each tool, from `nameOf`. No name depends on the order of the sources. */
export function servedNames(
  tools: readonly Tool[],
  reserved: readonly string[] = [],
  nameOf: (tool: Tool) => string = displayName,
): Map<Tool, string> {
  const names = new Map<Tool, string>();
  const taken = new Set(reserved);
  const withSource = (tool: Tool): string => `${sourceName(tool.source)}_${nameOf(tool)}`;
  const attempts: ((tool: Tool) => string)[] = [
    // A name that needs no change comes first, so that it is not displaced by one that merely turns into it.
    (tool) => (portableName(nameOf(tool)) === nameOf(tool) ? nameOf(tool) : ""),
    nameOf,
    withSource,
    (tool) => `${basename(tool.dir)}_${withSource(tool)}`,
    (tool) => `tool_${withSource(tool)}_${hashOf(tool.id, 8)}`,
  ];
  for (const attempt of attempts) {
    const wanted = new Map<string, Tool[]>();
    for (const tool of tools) {
      const name = names.has(tool) ? "" : attempt(tool);
      if (!name) continue;
      const rivals = wanted.get(portableName(name)) ?? [];
      wanted.set(portableName(name), rivals);
      rivals.push(tool);
    }
    for (const [name, [tool, rival]] of wanted) {
      if (tool && !rival && !taken.has(name) && !name.startsWith(OWN_PREFIX)) names.set(tool, name);
      taken.add(name);
    }
  }
  return names;
}
