import type { App, Parts } from "../../core/index.js";
import type { Settings } from "../settings.js";
import { isSearchable, searchTools } from "./tools.js";

export function setup(app: App<Settings>): Parts {
  return {
    choose(tools) {
      if (app.settings.openapiMode !== "search") return tools;
      const operations = new Map([...tools].flatMap(([name, tool]) => (isSearchable(tool) ? [[name, tool]] : [])));
      if (operations.size === 0) return tools;
      const others = [...tools].filter(([name]) => !operations.has(name));
      return new Map([...others, ...searchTools(operations).map((tool) => [tool.name, tool] as const)]);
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
