import type { JsonObject } from "../base/index.js";
import { type GptDocument, type ParsedTool, type Placed, REFERENCE_FIELDS } from "./syntax.js";

/** The document in the form that `gptscript parse` prints. */
export function toUpstreamJson({ blocks, tools, file }: GptDocument): JsonObject {
  const byBlock = new Map(tools.map((tool) => [tool.block, tool]));
  const nodes = blocks.flatMap((block): JsonObject[] => {
    if (block.kind === "text") return [{ textNode: { text: block.text } }];
    const tool = byBlock.get(block);
    return tool ? [{ toolNode: { tool: toolJson(tool, file) } }] : [];
  });
  return { nodes };
}

function toolJson({ settings, references, parameters, metadata, block }: ParsedTool, file: string): JsonObject {
  const record = (map: ReadonlyMap<string, Placed>, convert: (text: string) => unknown): JsonObject | undefined =>
    map.size > 0 ? Object.fromEntries([...map].map(([key, { text }]) => [key, convert(text)])) : undefined;
  const properties = record(parameters, (description) => ({ type: "string", description }));
  const { cache, temperature, internalPrompt = null, ...omittedWhenEmpty } = settings;
  const lists = REFERENCE_FIELDS.filter((field) => references[field].length > 0);
  return {
    ...Object.fromEntries(Object.entries(omittedWhenEmpty).filter(([, value]) => value)),
    cache,
    temperature,
    internalPrompt,
    arguments: properties && { type: "object", properties },
    ...Object.fromEntries(lists.map((field) => [field, references[field].map(({ text }) => text)])),
    instructions: block.body.text || undefined,
    metaData: record(metadata, (text) => text),
    source: { location: file, lineNo: block.line },
  };
}
