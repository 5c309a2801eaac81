import { type JsonSchema, type Problem, stringifyJson } from "../base/index.js";
import { plainTool } from "./gpt-unit.js";
import { readOptions, withOverrides } from "./metadata.js";
import type { LoadOptions } from "./options.js";
import type { Handler, Tool } from "./tool.js";

interface FunctionDefinition {
  readonly name: string;
  readonly description: string;
  readonly source: string;
  readonly inputSchema: JsonSchema;
  readonly validationSchema: JsonSchema;
  /** Metadata, as values in place of text. */
  readonly written: Readonly<Record<string, unknown>>;
  readonly handle: Handler;
}

/** A tool from a user's program. Its metadata is checked, and overridden by the settings, as a file's is. */
export function functionTool(
  { name, description, source, inputSchema, validationSchema, written, handle }: FunctionDefinition,
  overrides: LoadOptions["metadata"],
  problems: Problem[],
): Tool {
  const plain = plainTool(source, name);
  const own = Object.entries(written).flatMap(([key, value]) =>
    value === undefined ? [] : [[key, typeof value === "string" ? value : stringifyJson(value)]],
  );
  const metadata = withOverrides(name, Object.fromEntries(own), { metadata: overrides });
  const options = readOptions(metadata, () => plain.at(), problems, Object.fromEntries(own));
  const schemas = { inputSchema: () => inputSchema, validationSchema: () => validationSchema };
  return { ...plain, ...schemas, kind: "handler", description, metadata, options, handle };
}
