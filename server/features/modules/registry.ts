import { GptserveError, portableName } from "../../base/index.js";
import { checkSchemaKind } from "./schemas.js";
import type {
  CodeTool,
  PromptDefinition,
  PromptHandler,
  ResourceDefinition,
  ResourceReader,
  Schema,
  ServerOptions,
  TemplateDefinition,
  TemplateReader,
  ToolDefinition,
  ToolHandler,
} from "./types.js";

/** Where a server keeps its registry. It is global, since a module may have imported another copy of gptserve. */
export const REGISTRY = Symbol.for("gptserve.registry.1");

/** What a program has defined, as it was given. */
export interface Registry {
  readonly options: ServerOptions;
  readonly tools: Map<string, CodeTool>;
  readonly resources: Map<string, { definition: ResourceDefinition; read: ResourceReader }>;
  readonly templates: Map<string, { definition: TemplateDefinition; read: TemplateReader }>;
  readonly prompts: Map<string, { definition: PromptDefinition; get: PromptHandler }>;
  /** Told of each change: with a URI if only that resource's content changed. */
  readonly watchers: Set<(uri?: string) => void>;
}

export function createRegistry(options: ServerOptions): Registry {
  const maps = { tools: new Map(), resources: new Map(), templates: new Map(), prompts: new Map() };
  return { options, ...maps, watchers: new Set() };
}

export function register<Entry>(entries: Map<string, Entry>, kind: string, key: string, entry: Entry): void {
  if (typeof key !== "string" || !key) throw new GptserveError("invalid", `a ${kind} is missing`);
  if (entries.has(key)) throw new GptserveError("invalid", `the ${kind} "${key}" is already taken`);
  entries.set(key, entry);
}

/** A tool for `run()`, or for several servers. */
export function tool<Input extends Schema = Record<string, unknown>, Output extends Schema | undefined = undefined>(
  definition: ToolDefinition<Input, Output>,
  handler: NoInfer<ToolHandler<Input, Output>>,
): CodeTool {
  const { name } = definition;
  if (typeof name !== "string" || !name || portableName(name) !== name || name.startsWith("gptserve_")) {
    throw new GptserveError("invalid", `a tool cannot be named "${name}"`, {
      fix: 'Use up to 64 letters, digits, "_" and "-", and do not start with "gptserve_".',
    });
  }
  if (typeof handler !== "function") {
    throw new GptserveError("invalid", `the tool "${name}" has no handler`, {
      fix: "Pass a function after the definition.",
    });
  }
  checkSchemaKind(definition.schema, `the schema of "${name}"`);
  checkSchemaKind(definition.outputSchema, `the outputSchema of "${name}"`);
  return { definition, handler };
}
