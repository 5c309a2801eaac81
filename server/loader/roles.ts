import type { Link, LinkField, Tool } from "./tool.js";

/** What a referenced tool acts as. */
export type Role = "tool" | "context" | "input" | "output" | "agent" | "credential";

const SHARING: readonly LinkField[] = [
  "exportContext",
  "export",
  "exportCredentials",
  "exportInputFilters",
  "exportOutputFilters",
];
const USING: readonly LinkField[] = ["tools", "context", "agents", "credentials", "inputFilters", "outputFilters"];

/** For each role, the directive that names such tools and the one that shares them. */
const FIELDS: Readonly<Record<Role, readonly [own?: LinkField, shared?: LinkField]>> = {
  tool: [],
  context: ["context", "exportContext"],
  input: ["inputFilters", "exportInputFilters"],
  output: ["outputFilters", "exportOutputFilters"],
  agent: ["agents"],
  credential: ["credentials", "exportCredentials"],
};

const cache = new WeakMap<Tool, Partial<Record<Role, readonly Link[]>>>();

const linksIn = (tool: Tool, ...fields: (LinkField | undefined)[]): readonly Link[] =>
  fields.flatMap((field) => (field && tool.links[field]) || []);

/** The tools that act as `role` for `tool`, in order: its own, then those shared with it. */
export function linksFor(tool: Tool, role: Role): readonly Link[] {
  const known = cache.get(tool) ?? {};
  cache.set(tool, known);
  known[role] ??= distinct(collect(tool, role));
  return known[role];
}

function collect(tool: Tool, role: Role): readonly Link[] {
  const [own, shared] = FIELDS[role];
  if (role === "agent") return linksIn(tool, own);
  const types = role === "tool" ? ["", "tool", "agent"] : [role];
  const typed = (links: readonly Link[]): Link[] =>
    links.filter((link) => types.includes(link.tool.settings.type ?? ""));
  const direct = [...linksIn(tool, own), ...typed(linksIn(tool, "tools"))];
  // Secrets are shared only by a tool that is itself named as a credential.
  if (role === "credential") return direct.flatMap((link) => withSharedCredentials(link, new Set()));
  return [
    ...direct,
    ...sharersFor(tool).flatMap((sharer) => [...linksIn(sharer, shared), ...typed(linksIn(sharer, "export"))]),
  ];
}

function withSharedCredentials(link: Link, seen: Set<Link>): Link[] {
  if (seen.has(link)) return [];
  seen.add(link);
  return [link, ...linksIn(link.tool, "exportCredentials").flatMap((next) => withSharedCredentials(next, seen))];
}

/** All whose Share directives reach `tool`. What a reference shares onward comes before the reference itself. */
function sharersFor(tool: Tool): Tool[] {
  const sharers = new Set<Tool>();
  const follow = (from: Tool): void => {
    for (const { tool: next } of linksIn(from, ...SHARING)) {
      if (sharers.has(next)) continue;
      sharers.add(next);
      follow(next);
    }
  };
  for (const { tool: used } of linksIn(tool, ...USING)) {
    follow(used);
    sharers.add(used);
  }
  return [...sharers];
}

function distinct(links: readonly Link[]): Link[] {
  const seen = new Set<string>();
  return links.filter(({ tool, reference }) => {
    const key = JSON.stringify([tool.id, reference.alias, reference.bindings]);
    return !seen.has(key) && seen.add(key);
  });
}
