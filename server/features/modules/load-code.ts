import type { JsonObject } from "../../base/index.js";
import type { GivenValue } from "../../core/index.js";
import type { LoadOptions, Source } from "../../loader/index.js";
import { Code, type CodeSource } from "./code.js";
import { loadModule } from "./load-module.js";
import { optionsOf } from "./options.js";

/** What the program that we are a part of, or the modules at these paths, add to the settings. */
export async function loadCode(
  from: CodeSource | readonly string[],
  metadata: LoadOptions["metadata"],
  cacheDir: string,
): Promise<{ code: Code; values: JsonObject; sources: Source[]; identity: GivenValue[] }> {
  const programs =
    "registry" in from ? [from] : await Promise.all([...new Set(from)].map((path) => loadModule(path, cacheDir)));
  const options = programs.map(optionsOf);
  return {
    code: new Code(programs, metadata),
    values: Object.assign({}, ...options.map(({ values }) => values)),
    identity: options.flatMap(({ identity }) => identity),
    sources: options.flatMap(({ sources }) => sources),
  };
}
