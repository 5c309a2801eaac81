import { dirname } from "node:path";
import { displayPath, type Location, type Problem, toProblem } from "../base/index.js";
import { checkDocument, type ParsedTool, parseGpt, REFERENCE_FIELDS } from "../language/index.js";
import { readBody } from "./body.js";
import { entriesOf, layersOf } from "./curation/layers.js";
import { readOptions, withOverrides } from "./metadata.js";
import { displayName } from "./names.js";
import type { LoadOptions } from "./options.js";
import { NO_PARAMETERS, parameterSchema } from "./parameters.js";
import type { Tool, Unit, Unlinked } from "./tool.js";

/** The fields that every tool has, with the values of one that declares nothing. */
export function plainTool(location: string, name: string, line?: number): Tool {
  return {
    kind: "bundle",
    id: `${location}:${name}`,
    name,
    description: "",
    source: location,
    dir: dirname(location),
    settings: {},
    metadata: {},
    options: {},
    links: {},
    at: () => ({ file: displayPath(location), line }),
    inputSchema: () => NO_PARAMETERS,
    validationSchema: () => NO_PARAMETERS,
  };
}

export function gptUnit(location: string, text: string, options: LoadOptions): Unit {
  const document = parseGpt(text, displayPath(location));
  checkDocument(document);
  const problems = [...document.warnings];
  const [first] = document.tools;
  const tools = document.tools.map((parsed): Unlinked => {
    const line = parsed.block.header.find(({ kind }) => kind === "directive")?.line ?? parsed.block.body.line;
    const plain = plainTool(location, parsed.settings.name ?? "", line);
    const references = referencesOf(parsed, first, document.file);
    try {
      const modelName = parsed.settings.modelName || first?.settings.globalModelName;
      const tool = complete({ ...plain, settings: { ...parsed.settings, modelName } }, parsed, options, problems);
      return { tool, references };
    } catch (error) {
      return { tool: plain, references, failure: toProblem(error, plain.at()) };
    }
  });
  return { location, format: "gpt", tools, problems };
}

function complete(plain: Tool, parsed: ParsedTool, load: LoadOptions, problems: Problem[]): Tool {
  const { file, line } = plain.at();
  const at = (key: string): Location => ({ file, line: parsed.metadata.get(key)?.line ?? line });
  const own = Object.fromEntries([...parsed.metadata].map(([key, { text }]) => [key, text]));
  const metadata = withOverrides(displayName(plain), own, load);
  const options = readOptions(metadata, at, problems, own);
  const schema = parameterSchema(parsed.parameters, metadata, options.required ?? [], at);
  return {
    ...plain,
    ...readBody(parsed.block.body.text, { file, line: parsed.block.body.line }),
    description: parsed.settings.description ?? "",
    metadata,
    metadataAt: (key) =>
      layersOf(displayName(plain), plain.source, [], entriesOf(load))
        .findLast(({ values }) => key in values)
        ?.at(key) ?? at(key),
    options,
    inputSchema: () => schema,
    validationSchema: () => schema,
  };
}

function referencesOf(parsed: ParsedTool, first: ParsedTool | undefined, file: string): Unlinked["references"] {
  return REFERENCE_FIELDS.flatMap((field) => {
    const entries = (field === "globalTools" ? first : parsed)?.references[field] ?? [];
    return entries.map(({ text, line }) => ({
      field: field === "globalTools" ? "tools" : field,
      text,
      at: { file, line },
    }));
  });
}
