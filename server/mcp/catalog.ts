import { GptserveError, type Problem, toProblem } from "../base/index.js";
import { displayName, type Program, type Tool } from "../loader/index.js";
import { checkSchema, shadowedParameters } from "../runtime/index.js";
import { type Access, type AccessOptions, accessTo } from "./access.js";
import { mayBecomeRun, published } from "./background.js";
import { defineTool, type ToolDefinition } from "./definition.js";
import type { Extras } from "./extras.js";
import { isChosen } from "./filter.js";
import { forgetTools } from "./forget-credential.js";
import { type PromptPlan, planPrompt } from "./hand-off.js";
import type { AppIdentity } from "./identity.js";
import { knowledgeTools } from "./knowledge-tools.js";
import { servedNames } from "./names.js";
import { LIST_TOOL, runTools } from "./run-tools.js";
import { isSearchable, searchTools } from "./search-mode.js";
import { servableTools, toolsThatChat } from "./selection.js";
import { type WidgetLinkOptions, WidgetLinks } from "./widget-links.js";
import { type ServedWidget, type WidgetResources, widgetResources } from "./widget-resources.js";
import { widgetTools } from "./widget-tools.js";

export interface CatalogOptions extends WidgetLinkOptions, AccessOptions {
  readonly app: AppIdentity;
  readonly only: readonly string[];
  readonly except: readonly string[];
  readonly knowledge: readonly string[];
  readonly handOff: boolean;
  readonly extras?: Extras;
  readonly cacheDir?: string;
  readonly openapiMode: "tools" | "search";
  readonly maxAdvisedTools: number;
  /** Whether the model that a prompt tool wants is configured. */
  readonly hasModel: (tool: Tool) => boolean;
}

export interface CatalogEntry {
  readonly tool: Tool;
  readonly definition: ToolDefinition;
  readonly widget?: ServedWidget;
  readonly access: Access;
  /** It may stop to wait for the user, so its calls carry a conversation id. */
  readonly isChat: boolean;
  /** Set for a prompt tool. */
  readonly prompt?: PromptPlan;
}

/** All that is served, worked out once at load and shared by every request of both protocol eras. */
export interface Catalog {
  readonly app: AppIdentity;
  readonly entries: ReadonlyMap<string, CatalogEntry>;
  readonly definitions: readonly ToolDefinition[];
  readonly resources: WidgetResources;
  readonly extras?: Extras;
  readonly problems: readonly Problem[];
}

export function buildCatalog(program: Program, options: CatalogOptions): Catalog {
  const problems: Problem[] = [];
  const entries = new Map<string, CatalogEntry>();
  const tools = [...servableTools(program), ...widgetTools(options.widgets)];
  const links = new WidgetLinks(program.tools, options, problems);
  const knowledge = options.knowledge.length > 0 ? knowledgeTools() : [];
  const reserved = knowledge.map(({ name }) => name);
  // Names are given before filtering, so that a filter never renames a tool.
  const names = servedNames(tools, reserved);
  const chats = toolsThatChat(program.tools);
  for (const tool of [...knowledge, ...forgetTools(program.tools)]) {
    tools.push(tool);
    names.set(tool, tool.name);
  }
  const chosen = tools
    .map((tool) => [names.get(tool) ?? tool.id, tool] as const)
    .filter(([name, tool]) => isChosen(tool, name, options));
  for (const [name, tool] of options.openapiMode === "search" ? withSearchTools(chosen) : chosen) {
    try {
      const isChat = chats.has(tool) && (tool.kind !== "prompt" || options.hasModel(tool));
      const widget = links.widgetFor(tool, !isChat && (tool.kind !== "prompt" || options.hasModel(tool)));
      const access = accessTo(tool, options);
      const definition = defineTool(tool, name, { widget, isChat, access });
      checkHandWrittenSchemas(tool, definition, options.cacheDir);
      entries.set(name, { tool, definition, widget, isChat, access });
      problems.push(...shadowedParameters(tool));
    } catch (error) {
      const problem = toProblem(error, tool.at());
      problems.push({ ...problem, message: `the tool "${displayName(tool)}" cannot be served: ${problem.message}` });
    }
  }
  const served = new Map([...entries].map(([name, { tool }]) => [tool, name]));
  for (const [name, entry] of entries) {
    if (entry.tool.kind === "prompt") entries.set(name, { ...entry, prompt: planPrompt(entry.tool, served, options) });
  }
  if (entries.size > options.maxAdvisedTools && [...entries.values()].some(({ tool }) => isSearchable(tool))) {
    problems.push({
      severity: "warning",
      message: `${entries.size} tools are more than ChatGPT chooses well among, and it may refuse the list`,
      fix: "Use --openapi-mode search, or choose some with --only.",
    });
  }
  if ([...entries.values()].some(mayBecomeRun)) {
    for (const tool of runTools().filter(({ name }) => name !== LIST_TOOL || options.auth === "oauth")) {
      const entry = { tool, isChat: false, access: accessTo(tool, options) };
      entries.set(tool.name, { ...entry, definition: defineTool(tool, tool.name, entry) });
    }
  }
  const definitions = [...entries.values()].map(published);
  const { app, extras } = options;
  return { app, entries, definitions, resources: widgetResources(links.served()), extras, problems };
}

type Named = readonly [name: string, tool: Tool];

function withSearchTools(chosen: readonly Named[]): readonly Named[] {
  const operations = new Map(chosen.flatMap(([name, tool]) => (isSearchable(tool) ? [[name, tool] as const] : [])));
  if (operations.size === 0) return chosen;
  return [
    ...chosen.filter(([name]) => !operations.has(name)),
    ...searchTools(operations).map((tool): Named => [tool.name, tool]),
  ];
}

function checkHandWrittenSchemas(
  { metadata }: Tool,
  { inputSchema, outputSchema }: ToolDefinition,
  cacheDir?: string,
): void {
  if (Object.entries(metadata).some(([key, value]) => /^param\./i.test(key) && value.startsWith("{"))) {
    checkSchema(inputSchema, cacheDir);
  }
  if (!outputSchema) return;
  if (outputSchema.type !== "object")
    throw new GptserveError("invalid", "its outputSchema must be of an object or an array");
  checkSchema(outputSchema, cacheDir);
}
