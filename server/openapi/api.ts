import {
  GptserveError,
  isObject,
  type JsonObject,
  type JsonSchema,
  type Location,
  type Problem,
  shorten,
  toProblem,
} from "../base/index.js";
import { readBody, swaggerBody } from "./bodies.js";
import { fileArgumentBytes, fileFieldsOf, withFileArguments } from "./file-arguments.js";
import { declaredParameters, readParameters } from "./parameters.js";
import { jsonBytes, publishedSchema } from "./published-schema.js";
import { References } from "./references.js";
import { type AuthSettings, exposedCredentials, secure } from "./security.js";
import { serverOf } from "./servers.js";
import { lineFinder, parseDocument, pointerOf } from "./syntax.js";
import type { Api, Inputs, Operation, ReadOptions, Source } from "./types.js";
import { validationSchema } from "./validation-schema.js";
import { claim, listOf, objectOf, plainText, proseOf, textOf } from "./values.js";

const METHODS = new Set(["get", "put", "post", "delete", "options", "head", "patch", "trace"]);
const MAX_DESCRIPTION = 1024;
/** The part of a definition that is kept for its name, title, annotations and metadata. */
const ENVELOPE_BYTES = 1024;

interface Context {
  readonly auth?: AuthSettings & { readonly isRemote?: boolean };
  readonly root: JsonObject;
  readonly location: string;
  readonly references: References;
  readonly maxDefinitionBytes: number;
  at(keys: readonly string[]): Location;
}

/** An operation where the document has it, not yet read. */
interface Entry {
  readonly path: string;
  readonly method: string;
  readonly item: JsonObject;
  readonly definition: JsonObject;
}

/** Reads an OpenAPI 2.0, 3.0 or 3.1 document. An operation that cannot be served becomes a problem. */
export async function readApi(source: Source, options: ReadOptions): Promise<Api> {
  const { location } = source;
  const root = objectOf(await parseDocument(source));
  const lineOf = lineFinder(source.text);
  const context: Context = {
    auth: options.auth,
    root,
    location,
    references: new References(location, root, options),
    maxDefinitionBytes: options.limits.maxDefinitionBytes,
    at: (keys) => ({ file: location, line: lineOf(keys) }),
  };
  checkRoot(context);
  const problems: Problem[] = [];
  const orSkip = async <T>(keys: string[], read: () => Promise<T>): Promise<T | undefined> => {
    try {
      return await read();
    } catch (error) {
      const { message, at, fix } = toProblem(error);
      const cause = at ? `${at.file}:${at.line ?? 1}: ${message}` : message;
      problems.push({ severity: "error", message: `skipped #${pointerOf(keys)}: ${cause}`, at: context.at(keys), fix });
      return undefined;
    }
  };
  const objectAt = (keys: string[], value: unknown): Promise<JsonObject | undefined> =>
    orSkip(keys, async () => {
      if (!isObject(value)) throw new GptserveError("invalid", "it is not an object");
      return context.references.follow(value);
    });

  const entries: Entry[] = [];
  for (const [path, value] of Object.entries((await objectAt(["paths"], root.paths ?? {})) ?? {})) {
    const item = path.startsWith("x-") ? undefined : await objectAt(["paths", path], value ?? {});
    for (const method of Object.keys(item ?? {}).filter((key) => METHODS.has(key.toLowerCase()))) {
      const definition = await objectAt(["paths", path, method], item?.[method]);
      if (item && definition) entries.push({ path, method, item, definition });
    }
  }
  const operations: Operation[] = [];
  for (const [entry, id] of idsOf(entries)) {
    const operation = await orSkip(["paths", entry.path, entry.method], () => readOperation(entry, id, context));
    if (operation) operations.push(operation);
  }
  problems.push(...exposedCredentials(operations));
  const { title, description } = objectOf(root.info);
  return {
    location,
    title: textOf(title),
    description: textOf(description),
    metadata: metadataOf(root),
    operations,
    problems,
  };
}

function checkRoot({ root, at }: Context): void {
  const key = "swagger" in root && !("openapi" in root) ? "swagger" : "openapi";
  const version = textOf(root[key]);
  if (/^[23](\.|$)/.test(version)) return;
  throw new GptserveError("invalid", version ? `OpenAPI ${version} is not supported` : `"${key}" gives no version`, {
    at: at([key]),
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

async function readInputs({ path, item, definition }: Entry, { root, references }: Context): Promise<Inputs> {
  const lists = [item.parameters ?? [], definition.parameters ?? []];
  if (!lists.every(Array.isArray)) throw new GptserveError("invalid", '"parameters" is not a list');
  const declared = await declaredParameters(lists.flat(), references);
  const parameters = readParameters(declared, path);
  const requestBody = definition.requestBody ?? swaggerBody(declared, definition.consumes ?? root.consumes);
  const body = requestBody ? await readBody(requestBody, references) : undefined;
  await references.prepare([...parameters.map(({ schema }) => schema), body?.schema]);
  return { parameters, body, references };
}

async function readOperation(entry: Entry, id: string, context: Context): Promise<Operation> {
  const { path, item, definition } = entry;
  const inputs = await secure(await readInputs(entry, context), definition, context);
  const method = entry.method.toUpperCase();
  const summary = textOf(definition.summary ?? item.summary);
  const details = proseOf(definition.description ?? item.description);
  const deprecated = definition.deprecated === true;
  const text = details.startsWith(summary) ? details : `${summary}\n\n${details}`.trim();
  const description = shorten(
    `${deprecated ? "Deprecated. " : ""}${text || `${method} ${path}`}`,
    Math.min(MAX_DESCRIPTION, Math.floor(context.maxDefinitionBytes / 8)),
  );
  const files = fileFieldsOf(inputs);
  let published: JsonSchema | undefined;
  let checked: JsonSchema | undefined;
  return {
    parameters: inputs.parameters,
    body: inputs.body,
    security: inputs.security,
    references: inputs.references,
    id,
    method,
    path,
    summary,
    description,
    deprecated,
    files,
    tags: listOf(definition.tags).map(textOf),
    metadata: metadataOf(definition),
    server: () => serverOf([definition, item, context.root], context.location),
    at: () => context.at(["paths", path, entry.method]),
    inputSchema: () => {
      const room = context.maxDefinitionBytes - ENVELOPE_BYTES - jsonBytes(description) - fileArgumentBytes(files);
      published ??= withFileArguments(publishedSchema(inputs, room), inputs, files);
      return published;
    },
    validationSchema: () => {
      // Always the same object, because its compiled validator is kept by identity.
      checked ??= withFileArguments(validationSchema(inputs), inputs, files);
      return checked;
    },
  };
}

function metadataOf(owner: JsonObject): Record<string, string> {
  return Object.fromEntries(
    Object.entries(objectOf(owner["x-gptserve"]))
      .filter(([, value]) => value !== null)
      .map(([key, value]) => [key, plainText(value)]),
  );
}
