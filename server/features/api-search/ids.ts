import { keepFields, stringifyJson } from "../../base/index.js";
import { isHidden, type ToolOf } from "../../loader/index.js";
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
  const served = new Map(entries.map((entry) => [entry[1].operation.id, entry]));
  return new Map(
    entries.map(([name, tool]) => {
      const ids = links.operations.get(tool.operation.id)?.ids ?? [];
      const sources = ids.flatMap(({ argument, required, suppliers }): IdSource[] => {
        const from = suppliers.flatMap(({ operation, field }) => {
          const entry = served.get(operation);
          return entry && gives(entry[1], field) ? [{ operation: entry[0], field: field?.join(".") || undefined }] : [];
        });
        return from.length > 0 && !isHidden(tool.curation, argument)
          ? [{ argument: argument.join("."), required, from }]
          : [];
      });
      return [name, sources];
    }),
  );
}

/** Whether a field is left in the reply after the owner's `fields`. */
function gives({ curation }: ToolOf<"operation">, field: readonly string[] | undefined): boolean {
  if (!curation?.fields || !field) return true;
  const sample = field.reduceRight<unknown>((inner, key) => ({ [key]: [inner] }), 0);
  return stringifyJson(keepFields(sample, curation.fields)) === stringifyJson(sample);
}
