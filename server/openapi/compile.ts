import {
  GptserveError,
  isObject,
  type JsonObject,
  type JsonSchema,
  type Problem,
  shorten,
  toProblem,
} from "../base/index.js";
import { readBody, swaggerBody } from "./bodies.js";
import { fileArgumentBytes, fileFieldsOf, withFileArguments } from "./file-arguments.js";
import { type MetadataReader, metadataReader } from "./metadata.js";
import { applyOverlays, type Overlaid } from "./overlay-actions.js";
import { declaredParameters, readParameters } from "./parameters.js";
import { jsonBytes, publishedSchema } from "./published-schema.js";
import { type FileAccess, Resolver } from "./references.js";
import { type OpenDocument, type ResponseFinder, responseFinder } from "./responses.js";
import { exposedCredentials, secure } from "./security/requirements.js";
import { schemeWarnings } from "./security/schemes.js";
import { serverOf } from "./servers.js";
import { type LineFinder, lineFinder, parseDocument, pointerOf, type Source } from "./syntax.js";
import type {
  CompiledApi,
  CompiledOperation,
  CompileOptions,
  Inputs,
  OperationDetails,
  OperationOutline,
} from "./types.js";
import { claim, listOf, objectOf, proseOf, textOf } from "./values.js";

const METHODS = new Set(["get", "put", "post", "delete", "options", "head", "patch", "trace"]);
const MAX_DESCRIPTION = 1024;
/** The part of a definition that is kept for its name, title, annotations and metadata. */
const ENVELOPE_BYTES = 1024;

interface Context extends CompileOptions {
  readonly root: JsonObject;
  readonly location: string;
  readonly resolver: Resolver;
  readonly lineOf: LineFinder;
  readonly metadataOf: MetadataReader;
  /** That of the root. */
  readonly server: string | undefined;
}

/** An operation where the document has it, not yet read. */
interface Entry {
  readonly path: string;
  readonly method: string;
  readonly item: JsonObject;
  readonly definition: JsonObject;
}

/** The document as it is served. Its responses are read through this too, later. */
export async function openDocument(
  source: Source,
  options: CompileOptions & FileAccess,
): Promise<OpenDocument & Overlaid> {
  const overlaid = await applyOverlays(objectOf(await parseDocument(source)), options.overlays ?? []);
  return { ...overlaid, resolver: new Resolver(source.location, overlaid.root, options) };
}

/** Reads an OpenAPI 2.0, 3.0 or 3.1 document. An operation that cannot be served becomes a problem. */
export async function compileApi(source: Source, options: CompileOptions & FileAccess): Promise<CompiledApi> {
  const { location } = source;
  const { root, resolver, origins, problems: ofOverlays } = await openDocument(source, options);
  const lineOf = lineFinder(source.text);
  const metadataOf = metadataReader(source, lineOf, origins);
  const context: Context = {
    ...options,
    root,
    location,
    lineOf,
    metadataOf,
    resolver,
    server: serverOf([root], location),
  };
  checkRoot(context);
  const problems: Problem[] = [...ofOverlays];
  const orSkip = async <T>(keys: string[], read: () => Promise<T>): Promise<T | undefined> => {
    try {
      return await read();
    } catch (error) {
      const { message, at, fix } = toProblem(error);
      const cause = at ? `${at.file}:${at.line ?? 1}: ${message}` : message;
      problems.push({
        severity: "error",
        message: `skipped #${pointerOf(keys)}: ${cause}`,
        at: { file: location, line: lineOf(keys) },
        fix,
      });
      return undefined;
    }
  };
  const objectAt = (keys: string[], value: unknown): Promise<JsonObject | undefined> =>
    orSkip(keys, async () => {
      if (!isObject(value)) throw new GptserveError("invalid", "it is not an object");
      return context.resolver.follow(value);
    });

  const entries: Entry[] = [];
  for (const [path, value] of Object.entries((await objectAt(["paths"], root.paths ?? {})) ?? {})) {
    const item = path.startsWith("x-") ? undefined : await objectAt(["paths", path], value ?? {});
    for (const method of Object.keys(item ?? {}).filter((key) => METHODS.has(key.toLowerCase()))) {
      const definition = await objectAt(["paths", path, method], item?.[method]);
      if (item && definition) entries.push({ path, method, item, definition });
    }
  }
  const operations: CompiledOperation[] = [];
  for (const [entry, id] of idsOf(entries)) {
    const operation = await orSkip(["paths", entry.path, entry.method], () => readOperation(entry, id, context));
    if (operation) operations.push(operation);
  }
  problems.push(...exposedCredentials(operations, location));
  const definitions = entries.map(({ definition }) => definition);
  problems.push(...(await schemeWarnings(definitions, context)));
  const { title, description } = objectOf(root.info);
  return {
    location,
    title: textOf(title),
    description: textOf(description),
    ...metadataOf(root, []),
    operations,
    responses: responsesOf(source, options),
    problems,
  };
}

/** A function of its own, so that its closure does not keep the parsed document in memory. */
function responsesOf(source: Source, options: CompileOptions & FileAccess): ResponseFinder {
  return responseFinder(() => openDocument(source, options));
}

function checkRoot({ root, location, lineOf }: Context): void {
  const key = "swagger" in root && !("openapi" in root) ? "swagger" : "openapi";
  const version = textOf(root[key]);
  if (/^[23](\.|$)/.test(version)) return;
  throw new GptserveError("invalid", version ? `OpenAPI ${version} is not supported` : `"${key}" gives no version`, {
    at: { file: location, line: lineOf([key]) },
    fix: 'Use swagger: "2.0", openapi: 3.0.x or openapi: 3.1.x.',
  });
}

/** The first operation to declare an id keeps it, and no made-up id can take a declared one. */
function idsOf(entries: readonly Entry[]): [Entry, string][] {
  const taken = new Set<string>();
  const kept = entries.map(({ definition }) => {
    const id = textOf(definition.operationId);
    return id && !taken.has(id) ? claim(id, taken) : undefined;
  });
  return entries.map((entry, index) => {
    const route = [entry.method.toLowerCase(), ...(entry.path.match(/[\p{L}\p{N}]+/gu) ?? [])].join("_");
    const declared = textOf(entry.definition.operationId);
    return [entry, kept[index] ?? claim(declared ? `${declared}_${route}` : route, taken)];
  });
}

async function readInputs({ path, item, definition }: Entry, { root, resolver }: Context): Promise<Inputs> {
  const lists = [item.parameters ?? [], definition.parameters ?? []];
  if (!lists.every(Array.isArray)) throw new GptserveError("invalid", '"parameters" is not a list');
  const declared = await declaredParameters(lists.flat(), resolver);
  const parameters = readParameters(declared, path);
  const requestBody = definition.requestBody ?? swaggerBody(declared, definition.consumes ?? root.consumes);
  const body = requestBody ? await readBody(requestBody, resolver) : undefined;
  await resolver.prepare([...parameters.map(({ schema }) => schema), body?.schema]);
  return { parameters, body, references: resolver.references };
}

async function readOperation(entry: Entry, id: string, context: Context): Promise<CompiledOperation> {
  const { path, item, definition } = entry;
  const inputs = await secure(await readInputs(entry, context), definition, context);
  const method = entry.method.toUpperCase();
  const summary = textOf(definition.summary ?? item.summary);
  const details = proseOf(definition.description ?? item.description);
  const deprecated = definition.deprecated === true;
  const text = details.startsWith(summary) ? details : `${summary}\n\n${details}`.trim();
  const description = shorten(
    `${deprecated ? "Deprecated. " : ""}${text || `${method} ${path}`}`,
    Math.min(MAX_DESCRIPTION, Math.floor(context.limits.maxDefinitionBytes / 8)),
  );
  const outline: OperationOutline = {
    id,
    method,
    path,
    summary,
    description,
    deprecated,
    files: fileFieldsOf(inputs),
    tags: listOf(definition.tags).map(textOf),
    ...context.metadataOf(definition, ["paths", path, entry.method]),
  };
  const hasOwnServer = definition.servers || definition.schemes || item.servers || item.schemes;
  const server = hasOwnServer ? serverOf([definition, item, context.root], context.location) : context.server;
  const keys = ["paths", path, entry.method];
  return compiled(outline, Object.assign(inputs, { server }), keys, context);
}

/** A function of its own, so that its closures do not keep the parsed document in memory. */
function compiled(
  outline: OperationOutline,
  details: OperationDetails,
  keys: readonly string[],
  { lineOf, limits }: Context,
): CompiledOperation {
  const { description, files } = outline;
  let schema: JsonSchema | undefined;
  return {
    outline,
    line: () => lineOf(keys),
    details: () => details,
    inputSchema: () => {
      const room = limits.maxDefinitionBytes - ENVELOPE_BYTES - jsonBytes(description) - fileArgumentBytes(files);
      schema ??= withFileArguments(publishedSchema(details, room), details, files);
      return schema;
    },
  };
}
