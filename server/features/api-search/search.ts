import { type JsonObject, stringifyJson } from "../../base/index.js";
import { type Handler, isHidden, type ToolOf } from "../../loader/index.js";
import { indexOperations, type OperationSearch } from "../../openapi/index.js";
import type { IdSource, IdSources } from "./ids.js";

type Entry = readonly [name: string, tool: ToolOf<"operation">];

/** Keeps a result short. Describing the operation gives them all. */
const MAX_IDS_SHOWN = 4;

/** The owner's description stands in place of the document's summary too. */
export const headlineOf = ({ description, operation }: ToolOf<"operation">): string =>
  description === operation.description ? operation.summary : description;

export function searcher(
  entries: readonly Entry[],
  idsOf: IdSources,
  summaryOf: (...entry: Entry) => JsonObject,
): Handler {
  let index: Promise<OperationSearch> | undefined;
  return async ({ query, limit = 10 }) => {
    index ??= indexOf(entries, idsOf);
    const best = (await index)(String(query)).slice(0, Number(limit));
    const results: JsonObject[] = [];
    for (const [name, tool] of best.flatMap((position) => entries.slice(position, position + 1))) {
      results.push({ ...summaryOf(name, tool), idsFrom: inBrief(await idsOf(name)) });
    }
    return {
      text: stringifyJson({ results, hint: results.length > 0 ? undefined : "Nothing matched. Try other words." }),
    };
  };
}

async function indexOf(entries: readonly Entry[], idsOf: IdSources): Promise<OperationSearch> {
  const positions = new Map(entries.map(([name], position) => [name, position]));
  const searchable = entries.map(async ([name, tool]) => ({
    operation: tool.operation,
    name: tool.name,
    summary: headlineOf(tool),
    description: tool.description,
    hides: (argument: readonly string[]) => isHidden(tool.curation, argument),
    lookUps: (await idsOf(name)).map(({ required, from }) => ({
      required,
      suppliers: from.flatMap(({ operation }) => positions.get(operation) ?? []),
    })),
  }));
  return indexOperations(await Promise.all(searchable));
}

function inBrief(ids: readonly IdSource[]): JsonObject | undefined {
  const shown = ids.toSorted((a, b) => Number(b.required) - Number(a.required)).slice(0, MAX_IDS_SHOWN);
  const pairs = shown.map(({ argument, from }) => [argument, from.map(({ operation }) => operation)]);
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

/** As `gptserve_describe_operation` gives them: with the reply field that holds each. */
export function inFull(ids: readonly IdSource[]): JsonObject | undefined {
  return ids.length > 0 ? Object.fromEntries(ids.map(({ argument, from }) => [argument, from])) : undefined;
}
