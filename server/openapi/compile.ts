import {
  GptserveError,
  isObject,
  type JsonObject,
  type JsonSchema,
  objectOf,
  type Problem,
  pointerOf,
  shorten,
  toProblem,
} from "../base/index.js";
import { type Entry, entriesOf } from "./document/entries.js";
import { resolveIdentifiers } from "./document/identifiers.js";
import { readInputs } from "./document/inputs.js";
import { checkRootKeys } from "./document/keys.js";
import { Omissions } from "./document/omissions.js";
import { type TagReader, tagReader } from "./document/tags.js";
import { fileArgumentBytes, fileFieldsOf, withFileArguments } from "./file-arguments.js";
import { type MetadataReader, metadataReader } from "./metadata.js";
import { applyOverlays, type Overlaid } from "./overlay-actions.js";
import { jsonBytes, publishedSchema } from "./published-schema.js";
import { type FileAccess, Resolver } from "./references.js";
import { type OpenDocument, type ResponseFinder, responseFinder } from "./responses.js";
import { exposedCredentials } from "./security/requirements.js";
import { schemeWarnings } from "./security/schemes.js";
import { serverOf } from "./servers.js";
import { type LineFinder, lineFinder, parseDocument, type Source } from "./syntax.js";
import type { CompiledApi, CompiledOperation, CompileOptions, OperationDetails, OperationOutline } from "./types.js";
import { claim, proseOf, restates, textOf } from "./values.js";

const MAX_DESCRIPTION = 1024;
/** The part of a definition that is kept for its name, title, annotations and metadata. */
const ENVELOPE_BYTES = 1024;

interface Context extends CompileOptions {
  readonly root: JsonObject;
  readonly location: string;
  readonly resolver: Resolver;
  readonly lineOf: LineFinder;
  readonly metadataOf: MetadataReader;
  readonly tagsOf: TagReader;
  readonly omissions: Omissions;
  /** That of the root. */
  readonly server: string | undefined;
}

/** The document as it is served. Its responses are read through this too, later. */
export async function openDocument(
  source: Source,
  options: CompileOptions & FileAccess,
): Promise<OpenDocument & Overlaid> {
  const overlaid = await applyOverlays(objectOf(await parseDocument(source)), options.overlays ?? []);
  resolveIdentifiers(overlaid.root, source);
  return { ...overlaid, resolver: new Resolver(source.location, overlaid.root, options) };
}

/** Reads an OpenAPI 2.0 or 3.x document. An operation that cannot be served becomes a problem. */
export async function compileApi(source: Source, options: CompileOptions & FileAccess): Promise<CompiledApi> {
  const { location } = source;
  const { root, resolver, origins, problems: ofOverlays } = await openDocument(source, options);
  const lineOf = lineFinder(source.text);
  const metadataOf = metadataReader(source, lineOf, origins);
  const omissions = new Omissions();
  const context: Context = {
    ...options,
    root,
    location,
    lineOf,
    metadataOf,
    tagsOf: tagReader(root),
    omissions,
    resolver,
    server: serverOf([root], location),
  };
  checkRoot(context);
  const problems: Problem[] = [...ofOverlays];
  const orSkip = async <T>(keys: readonly string[], read: () => Promise<T>): Promise<T | undefined> => {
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
  const objectAt = (keys: readonly string[], value: unknown): Promise<JsonObject | undefined> =>
    orSkip(keys, async () => {
      if (!isObject(value)) throw new GptserveError("invalid", "it is not an object");
      return context.resolver.follow(value);
    });

  const entries = await entriesOf(root, objectAt, omissions);
  const operations: CompiledOperation[] = [];
  for (const [entry, id] of idsOf(entries)) {
    const operation = await orSkip(entry.keys, () => readOperation(entry, id, context));
    if (operation) operations.push(operation);
  }
  checkRootKeys(root, source.text, resolver.references, omissions);
  problems.push(...omissions.warnings(location, lineOf), ...exposedCredentials(operations, location));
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
    fix: 'Use swagger: "2.0", or openapi: 3.0.x, 3.1.x or 3.2.x.',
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

async function readOperation(entry: Entry, id: string, context: Context): Promise<CompiledOperation> {
  const { path, method, keys, item, definition } = entry;
  const inputs = await readInputs(entry, context);
  const summary = textOf(definition.summary ?? item.summary);
  const details = proseOf(definition.description ?? item.description);
  const deprecated = definition.deprecated === true;
  const text = restates(details, summary) ? details : `${summary}\n\n${details}`.trim();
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
    tags: context.tagsOf(definition),
    ...context.metadataOf(definition, keys),
  };
  const hasOwnServer = definition.servers || definition.schemes || item.servers || item.schemes;
  const server = hasOwnServer ? serverOf([definition, item, context.root], context.location) : context.server;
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
