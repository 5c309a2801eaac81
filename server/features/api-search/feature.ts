import type { App, Parts } from "../../core/index.js";
import { lookUpTools, type Operations, type Tool, type ToolOf } from "../../loader/index.js";
import type { Settings } from "../settings.js";
import { isSearchable, searchTools } from "./tools.js";

export function setup(app: App<Settings>): Parts {
  return {
    choose(tools) {
      const searched = operationsIn(tools, (tool) => app.settings.openapiMode === "search" && isSearchable(tool));
      const others = new Map([...tools].filter(([name]) => !searched.has(name)));
      const listed = operationsIn(others, ({ options }) => options.expose !== "app");
      const added = searched.size > 0 ? searchTools(searched, listed) : lookUpTools(listed);
      return new Map([...others, ...added.map((tool) => [tool.name, tool] as const)]);
    },
    catalog({ entries, problems }) {
      if (entries.size <= app.settings.maxAdvisedTools) return;
      if (![...entries.values()].some(({ tool }) => isSearchable(tool))) return;
      problems.push({
        severity: "warning",
        message: `${entries.size} tools are more than ChatGPT chooses well among, and it may refuse the list`,
        fix: "Use --openapi-mode search, or choose some with --only.",
      });
    },
  };
}

function operationsIn(tools: ReadonlyMap<string, Tool>, keep: (tool: ToolOf<"operation">) => boolean): Operations {
  return new Map([...tools].flatMap(([name, tool]) => (tool.kind === "operation" && keep(tool) ? [[name, tool]] : [])));
}
