import { displayPath, GptserveError, type Problem, portableName, toProblem } from "../base/index.js";
import { readApi } from "../openapi/index.js";
import { chooser, isReadOnly } from "./choice.js";
import { plainTool } from "./gpt-unit.js";
import { readOptions, withOverrides } from "./metadata.js";
import type { LoadOptions, SourceOptions } from "./options.js";
import type { Remotes } from "./remote/remotes.js";
import type { Tool, Unit, Unlinked } from "./tool.js";

export async function apiUnit(
  location: string,
  text: string,
  source: SourceOptions,
  load: LoadOptions,
  remotes: Remotes,
): Promise<Unit> {
  const { limits } = load;
  const read = async (other: string): Promise<string> => {
    const found = await remotes.locate(other, location);
    if (!found) throw new GptserveError("not_found", "the server has no such file");
    return (await remotes.read(found, "maxOpenapiBytes")).text;
  };
  const api =
    load.apiCache?.get(location) ??
    (await readApi(
      { location, text },
      { auth: { ...source, isRemote: Boolean(remotes.placeOf(location).remoteRoot) }, limits, read },
    ));
  load.apiCache?.set(location, api);
  const problems: Problem[] = [...api.problems];
  // A document may name a daemon that is its server; a base URL from the owner wins over that.
  const { daemon, ...shared } = api.metadata;
  const at = { file: displayPath(location) };
  const references = daemon && !source.baseUrl ? [{ field: "tools" as const, text: daemon, at }] : [];
  const tools = api.operations.map((operation): Unlinked => {
    const plain = { ...plainTool(location, operation.id), at: () => operation.at() };
    try {
      const metadata = withOverrides(operation.id, { ...shared, ...operation.metadata }, load);
      const tool: Tool = {
        ...plain,
        kind: "operation",
        operation,
        api,
        baseUrl: source.baseUrl,
        description: operation.description,
        metadata,
        options: readOptions(metadata, plain.at, problems),
        inputSchema: () => operation.inputSchema(),
        validationSchema: () => operation.validationSchema(),
      };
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
