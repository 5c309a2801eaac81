import { displayPath, type JsonSchema, type Location, type Problem, portableName, toProblem } from "../base/index.js";
import type { Api, Operation } from "../openapi/index.js";
import { chooser, isReadOnly } from "./choice.js";
import { entriesOf, layersOf, ownLayer, rootLayer } from "./curation/layers.js";
import { labelOf, readCuration } from "./curation/read.js";
import { curateSchema } from "./curation/schemas.js";
import type { Curation, Layer } from "./curation/types.js";
import { labelsAtRoot, unknownKeys } from "./curation/warnings.js";
import { plainTool } from "./gpt-unit.js";
import { readOptions } from "./metadata.js";
import type { LoadOptions, SourceOptions } from "./options.js";
import type { Tool, Unit, Unlinked } from "./tool.js";

export function apiUnit(api: Api, source: SourceOptions, load: LoadOptions): Unit {
  const { location } = api;
  const root = rootLayer(api);
  const problems: Problem[] = [
    ...api.problems,
    ...unknownKeys(root, "x-gptserve", ["daemon"]),
    ...labelsAtRoot(api, root),
  ];
  // A document may name a daemon that is its server; a base URL from the owner wins over that.
  const { daemon } = api.metadata;
  const at = { file: displayPath(location) };
  const references = daemon && !source.baseUrl ? [{ field: "tools" as const, text: daemon, at }] : [];
  const entries = entriesOf(load);
  const layered = api.operations.map((operation) => {
    const own = ownLayer(operation, api);
    problems.push(...unknownKeys(own, "x-gptserve"));
    return { operation, layers: layersOf(operation.id, location, [root, own], entries) };
  });
  const names = newNames(layered, problems);
  const tools = layered.map(({ operation, layers }): Unlinked => {
    // Not spreads, which cost ten times as much once they add a field, and there may be thousands.
    const plain = Object.assign(plainTool(location, operation.id), {
      at: operation.at,
      name: names.get(operation) ?? operation.id,
    });
    try {
      const metadata = Object.assign({}, ...layers.map(({ values }) => values));
      const placeOf = (key: string): Location => layers.findLast(({ values }) => key in values)?.at(key) ?? plain.at();
      const curation = readCuration(operation, layers);
      const tool: Tool = Object.assign({}, plain, {
        kind: "operation" as const,
        operation,
        api,
        baseUrl: source.baseUrl,
        curation,
        overlays: source.overlays,
        description: labelOf(layers, "description") ?? operation.description,
        metadata,
        metadataAt: placeOf,
        options: readOptions(metadata, placeOf, problems, {}),
        inputSchema: curated(operation.inputSchema, operation, curation),
        validationSchema: curated(operation.validationSchema, operation, curation),
      });
      return { tool, references };
    } catch (error) {
      return { tool: plain, references: [], failure: toProblem(error, plain.at()) };
    }
  });
  // What is left out here is in no program, so neither a caller nor another tool can reach it.
  const chooses = chooser(source);
  const mayWrite = !source.readOnly && !load.defaults?.readOnly;
  const kept = tools.filter(
    ({ tool, failure }) => failure || (chooses(tool, portableName(tool.name)) && (mayWrite || isReadOnly(tool))),
  );
  return { location, format: "openapi", tools: kept, problems };
}

/** The names that the owner gives. One that two operations would share goes to neither, as references must stay clear. */
function newNames(
  layered: readonly { operation: Operation; layers: readonly Layer[] }[],
  problems: Problem[],
): Map<Operation, string> {
  const wanted = layered.map(({ operation, layers }) => ({
    operation,
    layers,
    name: labelOf(layers, "name") ?? operation.id,
  }));
  const renamed = wanted.filter(({ operation, name }) => name !== operation.id);
  const counts = new Map<string, number>();
  for (const { name } of renamed.length > 0 ? wanted : []) counts.set(name, (counts.get(name) ?? 0) + 1);
  const names = new Map<Operation, string>();
  for (const { operation, layers, name } of renamed) {
    if (counts.get(name) === 1) names.set(operation, name);
    else {
      problems.push({
        severity: "warning",
        message: `"${operation.id}" is not renamed, as another operation would be called "${name}" too`,
        at: layers.findLast((layer) => labelOf([layer], "name"))?.at("name"),
        fix: "Give each a name of its own.",
      });
    }
  }
  return names;
}

/** Always the same object, because a compiled validator is kept by identity. */
function curated(original: () => JsonSchema, operation: Operation, curation: Curation | undefined): () => JsonSchema {
  if (!curation) return original;
  let schema: JsonSchema | undefined;
  return () => {
    schema ??= curateSchema(original(), operation, curation);
    return schema;
  };
}
