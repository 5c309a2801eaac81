import type { ToolOf } from "../../loader/index.js";
import { type Api, linkOperations } from "../../openapi/index.js";

type Entry = readonly [name: string, tool: ToolOf<"operation">];

/** An argument that takes an id, and the operations that give one, by the names that they are served under. */
export interface IdSource {
  /** Dotted. */
  readonly argument: string;
  readonly required: boolean;
  readonly from: readonly { readonly operation: string; readonly field: string | undefined }[];
}

/** Takes the name that an operation is served under. */
export type IdSources = (name: string) => Promise<readonly IdSource[]>;

/** Links each API's operations when one of them is first asked about. It names only those in `operations`. */
export function idSources(operations: ReadonlyMap<string, ToolOf<"operation">>): IdSources {
  const linked = new Map<Api, Promise<Map<string, IdSource[]>>>();
  return async (name) => {
    const api = operations.get(name)?.api;
    if (!api) return [];
    const sources = linked.get(api) ?? sourcesOf([...operations].filter(([, tool]) => tool.api === api));
    linked.set(api, sources);
    return (await sources).get(name) ?? [];
  };
}

async function sourcesOf(entries: readonly Entry[]): Promise<Map<string, IdSource[]>> {
  const links = await linkOperations(entries.map(([, tool]) => tool.operation));
  const names = new Map(entries.map(([name, tool]) => [tool.operation.id, name]));
  return new Map(
    entries.map(([name, tool]) => {
      const ids = links.operations.get(tool.operation.id)?.ids ?? [];
      const sources = ids
        .filter(({ argument }) => !hides(tool, argument))
        .map(({ argument, required, suppliers }) => ({
          argument: argument.join("."),
          required,
          from: suppliers.map(({ operation, field }) => ({
            operation: names.get(operation) ?? operation,
            field: field?.join(".") || undefined,
          })),
        }));
      return [name, sources];
    }),
  );
}

/** Whether the owner has hidden an argument or field, or one that holds it. */
export function hides(tool: ToolOf<"operation">, [key = ""]: readonly string[]): boolean {
  return !Object.hasOwn(Object(tool.inputSchema().properties), key);
}
