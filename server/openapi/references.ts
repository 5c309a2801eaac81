import { fileURLToPath, pathToFileURL } from "node:url";
import {
  codeOf,
  GptserveError,
  isObject,
  type JsonObject,
  type Limits,
  messageOf,
  objectOf,
  overLimit,
  pointerKey,
} from "../base/index.js";
import { subschemas } from "./keywords.js";
import { discriminatorOf, isAddress, NamedSchemas, SUBTYPES, type Subtype } from "./schemas/subtypes.js";
import { parseDocument } from "./syntax.js";
import { own, textOf } from "./values.js";

const MAX_NESTING = 200;

export const isUrl = (location: string): boolean => /^https?:\/\//i.test(location);

export function refOf(value: unknown): string | undefined {
  return isObject(value) && typeof value.$ref === "string" ? value.$ref : undefined;
}

/** What the references in the schemas of a document's operations point at. */
export type References = ReadonlyMap<string, unknown>;

export interface FileAccess {
  readonly limits: Limits;
  /** Reads the absolute path or URL that a `$ref` names. */
  read(location: string): Promise<string>;
}

/**
 * Follows `$ref` without copying the document. Another file is read only when an operation's inputs need it, and its
 * references are then made absolute, so that a reference means the same wherever it is met.
 */
export class Resolver {
  /** The subtypes that were left out, because they cannot be read. */
  readonly brokenSubtypes = new Set<string>();
  readonly #root: JsonObject;
  readonly #base: URL;
  readonly #options: FileAccess;
  readonly #documents = new Map<string, Promise<unknown>>();
  readonly #targets = new Map<string, unknown>();
  readonly #prepared = new Map<string, unknown>();
  readonly #parents = new Set<JsonObject>();
  #named: NamedSchemas | undefined;

  constructor(location: string, root: unknown, options: FileAccess) {
    this.#base = isUrl(location) ? new URL(location) : pathToFileURL(location);
    this.#base.hash = "";
    this.#root = objectOf(root);
    this.#options = options;
    this.#documents.set(this.#base.href, Promise.resolve(root));
  }

  /** Those of the prepared schemas. They keep no other part of the document in memory. */
  get references(): References {
    return this.#prepared;
  }

  /** The object at the end of a chain of references. Fields beside a reference win. */
  async follow(value: unknown): Promise<JsonObject> {
    let current = objectOf(value);
    const seen = new Set<string>();
    for (let ref = refOf(current); ref !== undefined; ref = refOf(current)) {
      if (seen.has(ref)) throw new GptserveError("invalid", `the reference "${ref}" leads only to itself`);
      seen.add(ref);
      const target = objectOf(this.#targets.get(ref) ?? (await this.#resolve(ref)));
      current = Object.keys(current).length > 1 ? withSiblings(target, current) : target;
    }
    return current;
  }

  /** Resolves every reference that these schemas reach, or throws, so that later work on them cannot fail. */
  async prepare(schemas: readonly unknown[]): Promise<void> {
    const parents = await this.#prepareAll(schemas);
    if (parents.length > 0) await this.#findSubtypes(new Set(parents));
  }

  async #findSubtypes(parents: Set<JsonObject>): Promise<void> {
    for (const parent of parents) {
      if (this.#parents.has(parent)) continue;
      this.#parents.add(parent);
      this.#named ??= new NamedSchemas(this.#root);
      const subtypes: Subtype[] = [];
      for (const subtype of this.#named.subtypesOf(parent)) {
        try {
          for (const next of await this.#prepareAll([subtype])) parents.add(next);
          subtypes.push(subtype);
        } catch {
          this.brokenSubtypes.add(subtype.$ref);
        }
      }
      parent[SUBTYPES] = subtypes;
    }
  }

  /** Returns the schemas with a discriminator that it met. */
  async #prepareAll(schemas: readonly unknown[]): Promise<JsonObject[]> {
    const parents: JsonObject[] = [];
    const found = new Set<string>();
    const collect = (schema: unknown, depth: number): void => {
      if (!isObject(schema)) return;
      if (depth > MAX_NESTING) throw new GptserveError("limit", `a schema is nested over ${MAX_NESTING} levels deep`);
      const ref = refOf(schema);
      if (ref !== undefined && !this.#prepared.has(ref)) found.add(ref);
      if (schema.discriminator && discriminatorOf(schema)) parents.push(schema);
      for (const child of subschemas(schema)) collect(child, depth + 1);
    };
    for (const schema of schemas) collect(schema, 0);
    for (const ref of found) collect(this.#targets.get(ref) ?? (await this.#resolve(ref)), 0);
    for (const ref of found) this.#prepared.set(ref, this.#targets.get(ref));
    return parents;
  }

  /** The same, but a broken reference is left out and the rest still count. */
  async prepareWhatResolves(schemas: readonly unknown[]): Promise<void> {
    const pending = new Set(schemas);
    const parents = new Set<JsonObject>();
    for (const schema of pending) {
      if (!isObject(schema)) continue;
      if (schema.discriminator && discriminatorOf(schema)) parents.add(schema);
      for (const child of subschemas(schema)) pending.add(child);
      const ref = refOf(schema);
      if (ref === undefined || this.#prepared.has(ref)) continue;
      const target = this.#targets.get(ref) ?? (await this.#resolve(ref).catch(() => undefined));
      if (target === undefined) continue;
      this.#prepared.set(ref, target);
      pending.add(target);
    }
    await this.#findSubtypes(parents);
  }

  async #resolve(ref: string): Promise<unknown> {
    const [address, pointer] = splitRef(ref);
    let value = await (address ? this.#documentNamed(address) : this.#document(this.#base));
    if (pointer && !pointer.startsWith("/")) value = undefined;
    for (const token of pointer.split("/").slice(1)) {
      const key = pointerKey(token);
      value = typeof value === "object" && value ? (own(value, key) ?? own(value, percentDecoded(key))) : undefined;
    }
    if (value === undefined) throw new GptserveError("not_found", `the reference "${ref}" points at nothing`);
    this.#targets.set(ref, value);
    return value;
  }

  /** A relative address starts at the root's `$self`, but a copy that lies beside the document comes first. */
  #documentNamed(address: string): Promise<unknown> {
    return this.#document(new URL(address, this.#base)).catch(async (error: unknown) => {
      const self = textOf(objectOf(await this.#document(this.#base)).$self);
      if (!self || codeOf(error) !== "not_found") throw error;
      return this.#document(new URL(address, new URL(self, this.#base)));
    });
  }

  #document(url: URL): Promise<unknown> {
    const document = this.#documents.get(url.href) ?? this.#load(url);
    this.#documents.set(url.href, document);
    return document;
  }

  async #load(url: URL): Promise<unknown> {
    const { limits } = this.#options;
    if (!isUrl(url.href) && (url.protocol !== "file:" || isUrl(this.#base.href))) {
      throw new GptserveError("refused", `a remote document can refer only to http and https URLs, not to ${url.href}`);
    }
    const location = isUrl(url.href) ? url.href : fileURLToPath(url);
    if (this.#documents.size > limits.maxOpenapiFiles) throw overLimit(location, "maxOpenapiFiles", limits);
    const text = await this.#options.read(location).catch((error: unknown) => {
      throw new GptserveError("not_found", `cannot read ${location}: ${messageOf(error)}`, { cause: error });
    });
    const document = await parseDocument({ location, text });
    makeAbsolute(document, url);
    return document;
  }
}

const withSiblings = (target: JsonObject, { $ref: _, ...siblings }: JsonObject): JsonObject => ({
  ...target,
  ...siblings,
});

function splitRef(ref: string): [address: string, pointer: string] {
  const hash = ref.indexOf("#");
  return hash === -1 ? [ref, ""] : [ref.slice(0, hash), ref.slice(hash + 1)];
}

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function makeAbsolute(document: unknown, base: URL): void {
  const values = new Set([document]);
  for (const value of values) {
    if (typeof value !== "object" || value === null) continue;
    const ref = refOf(value);
    if (ref !== undefined) (value as JsonObject).$ref = absolute(ref, base);
    if ("discriminator" in value) makeTargetsAbsolute(objectOf(value.discriminator), base);
    for (const child of Object.values(value)) if (typeof child === "object") values.add(child);
  }
}

function makeTargetsAbsolute(discriminator: JsonObject, base: URL): void {
  const fix = (holder: JsonObject, key: string): void => {
    const target = holder[key];
    if (typeof target === "string" && isAddress(target)) holder[key] = absolute(target, base);
  };
  const mapping = objectOf(discriminator.mapping);
  for (const value of Object.keys(mapping)) fix(mapping, value);
  fix(discriminator, "defaultMapping");
}

function absolute(ref: string, base: URL): string {
  const [address, pointer] = splitRef(ref);
  const url = URL.canParse(address, base.href) ? new URL(address, base).href : `invalid:${address}`;
  // A local document may use a remote one, but that one must not reach back to this machine's files.
  const scheme = isUrl(base.href) && !isUrl(url) ? "remote+" : "";
  return `${scheme}${url}#${pointer}`;
}
