import { GptserveError, type JsonObject, nearest, type Problem } from "../../base/index.js";
import { functionTool, type HandlerContext, type LoadOptions, type Output, type Tool } from "../../loader/index.js";
import { checkArguments } from "../../runtime/index.js";
import { fromOutput, outputOf, resultOf } from "./replies.js";
import type { Result } from "./results.js";
import { jsonSchemaOf, parse, type Standard, standardOf } from "./schemas.js";
import type { Caller, CodeTool, ToolContext } from "./types.js";

/** Finds the tool that a handler names, or throws. */
export type Finder = (name: string, caller: Caller) => Tool;

export interface Surroundings extends Pick<LoadOptions, "metadata"> {
  /** The file that the tool counts as written in. Its widgets lie beside that. */
  readonly source: string;
  readonly find: Finder;
  readonly problems: Problem[];
}

/** Zod does the checking, and one shared schema spares Ajv from compiling one for each tool. */
const ANY_OBJECT = { type: "object" };

export function toTool({ definition, handler }: CodeTool, { source, find, problems, metadata }: Surroundings): Tool {
  const { name, description = "", schema, outputSchema, annotations = {}, ...options } = definition;
  const [input, output] = [standardOf(schema), standardOf(outputSchema)];
  const inputSchema = jsonSchemaOf(schema, "input");
  const refusal = `invalid arguments for "${name}"`;
  const handle = async (given: JsonObject, context: HandlerContext): Promise<Output> => {
    const args = input ? await parse(input, given, refusal) : given;
    const result = resultOf(await handler(args as never, contextOf(context, find)), name);
    return outputOf(output && !result.isError ? await checked(result, output, name) : result);
  };
  const written = {
    readOnly: annotations.readOnlyHint,
    destructive: annotations.destructiveHint,
    idempotent: annotations.idempotentHint,
    openWorld: annotations.openWorldHint,
    outputSchema: outputSchema && jsonSchemaOf(outputSchema, "output"),
    ...options,
  };
  const validationSchema = input ? ANY_OBJECT : inputSchema;
  return functionTool(
    { name, description, source, inputSchema, validationSchema, written, handle },
    metadata,
    problems,
  );
}

function contextOf(context: HandlerContext, find: Finder): ToolContext {
  return {
    caller: context.caller,
    signal: context.signal,
    progress: (...args) => context.progress(...args),
    log: (level, data) => context.log(level, data),
    elicit: (params) => context.elicit(params),
    sample: (params) => context.sample(params),
    async call(name, args = {}) {
      const tool = find(name, context.caller);
      const result = fromOutput(await context.call(tool, checkArguments(tool, args)));
      if (result.isError) throw new GptserveError("failed", result.text);
      return result;
    },
  };
}

/** Zod drops the keys that the schema does not name, so they must leave the JSON text as well. */
async function checked(result: Result, schema: Standard, name: string): Promise<Result> {
  const refusal = `"${name}" ran, but its output does not fit its outputSchema`;
  const structuredContent = await parse(schema, result.structuredContent, refusal);
  const before = JSON.stringify(result.structuredContent);
  const content = result.content?.map((part) =>
    part.type === "text" && part.text === before ? { ...part, text: JSON.stringify(structuredContent) } : part,
  );
  return { ...result, content, structuredContent };
}

export function unknownTool(name: string, known: Iterable<string>): GptserveError {
  const meant = nearest(name, known);
  return new GptserveError("not_found", `there is no tool "${name}"`, {
    fix: meant && `The nearest name is "${meant}".`,
  });
}
