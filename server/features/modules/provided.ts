import { GptserveError, type JsonObject } from "../../base/index.js";
import type { Contents, Prompt, ResourceProvider, Template } from "../../core/index.js";
import type { Registry } from "./registry.js";
import { outputOf, resultOf } from "./replies.js";
import { type Content, contentsOf } from "./results.js";
import { jsonSchemaOf, parse, standardOf } from "./schemas.js";
import type { PromptDefinition, PromptHandler, ResourceReply } from "./types.js";

export function resourcesIn(registries: () => readonly Registry[]): ResourceProvider {
  return {
    list: () =>
      registries().flatMap(({ resources }) => [...resources.values()].map(({ definition }) => ({ ...definition }))),
    async read(uri, context) {
      const [found] = registries().flatMap(({ resources }) => resources.get(uri) ?? []);
      return found && contents(await found.read(uri, context), uri, found.definition.mimeType);
    },
  };
}

export function templatesIn(registries: readonly Registry[]): Template[] {
  return registries
    .flatMap(({ templates }) => [...templates.values()])
    .map(({ definition, read }) => ({
      ...definition,
      read: async (uri, variables, context) => contents(await read(uri, variables, context), uri, definition.mimeType),
    }));
}

export function promptsIn(registries: readonly Registry[]): Prompt[] {
  return registries.flatMap(({ prompts }) => [...prompts.values()]).map(promptOf);
}

function contents(reply: ResourceReply, uri: string, mimeType: string | undefined): readonly Contents[] {
  if (typeof reply === "object" && "contents" in reply) return reply.contents;
  return contentsOf({ content: contentOrFailure(reply, uri) }, uri, mimeType);
}

/** Only a tool's result can say that it failed. */
function contentOrFailure(reply: unknown, name: string): readonly Content[] {
  const result = resultOf(reply, name);
  if (result.isError) throw new GptserveError("failed", outputOf(result).text);
  return result.content;
}

function promptOf({ definition, get }: { definition: PromptDefinition; get: PromptHandler }): Prompt {
  const { schema, ...described } = definition;
  const { properties, required = [] } = jsonSchemaOf(schema, "input") as {
    properties: Record<string, { description?: string }>;
    required?: string[];
  };
  const standard = standardOf(schema);
  return {
    ...described,
    arguments: Object.entries(properties).map(([name, { description }]) => ({
      name,
      description,
      required: required.includes(name),
    })),
    async get(given, context) {
      const args: JsonObject = standard
        ? await parse(standard, given, `invalid arguments for "${definition.name}"`)
        : given;
      const reply = await get(args as Record<string, string>, context);
      if (typeof reply === "object" && "messages" in reply) return reply;
      return { messages: contentOrFailure(reply, definition.name).map((content) => ({ role: "user", content })) };
    },
  };
}
