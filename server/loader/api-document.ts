import { subtle } from "node:crypto";
import { createRequire } from "node:module";
import { join } from "node:path";
import {
  decodeText,
  defaultCacheDir,
  displayPath,
  GptserveError,
  hashOf,
  LIMITS,
  type LimitName,
} from "../base/index.js";
import {
  type Api,
  bindApi,
  type CompiledApi,
  type CompileOptions,
  compileApi,
  isJson,
  type OpenDocument,
  type OverlaySource,
  openDocument,
  type PackedApi,
  packApi,
  suppliedNames,
  unpackApi,
} from "../openapi/index.js";
import { CacheFolder } from "./cache-folder.js";
import type { LoadOptions, SourceOptions } from "./options.js";
import type { Remotes } from "./remote/remotes.js";

/** A hash of our code, set by scripts/bundle.js. Code that runs unbundled has none, and caches nothing. */
declare const BUILD_ID: string | undefined;

/** Of a document and the files that it refers to. A smaller one compiles in a few milliseconds. */
const MIN_CACHED_BYTES = 128 * 1024;

/** It is installed beside our build, so it can change on its own. */
const yamlParser = (): string => createRequire(import.meta.url)("js-yaml/package.json").version;

interface CacheEntry {
  readonly yamlParser: string;
  /** The hash of the document's bytes. */
  readonly hash: string;
  /** The same for each file that it refers to, in the order of reading. */
  readonly files: ReadonlyMap<string, string>;
  readonly api: PackedApi;
}

/**
 * A file that may be an OpenAPI document. It has one cache entry for each build and set of options and overlays, which
 * holds while every byte that was read for it is the same. Metadata, filters and credentials are applied afterwards.
 */
export class ApiDocument {
  readonly #location: string;
  readonly #bytes: Buffer;
  readonly #source: SourceOptions;
  readonly #load: LoadOptions;
  readonly #remotes: Remotes;
  readonly #options: CompileOptions;
  readonly #cache: CacheFolder<CacheEntry>;

  constructor(
    location: string,
    bytes: Buffer,
    source: SourceOptions,
    load: LoadOptions,
    remotes: Remotes,
    overlays: readonly OverlaySource[],
  ) {
    this.#location = location;
    this.#bytes = bytes;
    this.#source = source;
    this.#load = load;
    this.#remotes = remotes;
    this.#options = { limits: load.limits, supplied: suppliedNames(source), overlays };
    this.#cache = new CacheFolder(join(load.cacheDir ?? defaultCacheDir(), "openapi"));
  }

  async fromCache(): Promise<Api | undefined> {
    const loaded = this.#load.apiCache?.get(this.#loadedName());
    if (loaded) return loaded;
    const name = this.#entryName();
    const entry = name === undefined ? undefined : await this.#cache.read(name);
    if (!entry || entry.yamlParser !== yamlParser() || entry.hash !== hashOf(this.#bytes)) return undefined;
    // In order, so that nothing is fetched that a changed file no longer refers to.
    for (const [file, hash] of entry.files) {
      if (hash !== (await this.#read(file).then(hashOf, () => undefined))) return undefined;
    }
    return this.#bound(this.#unpacked(entry));
  }

  async compile(text: string): Promise<Api> {
    const files = new Map<string, string>();
    let size = this.#bytes.length;
    let isComplete = true;
    const read = async (file: string): Promise<string> => {
      try {
        const bytes = await this.#read(file);
        files.set(file, hashOf(bytes));
        size += bytes.length;
        return decodeText(bytes, displayPath(file)).text;
      } catch (error) {
        // What could not be read may be there next time.
        isComplete = false;
        throw error;
      }
    };
    const hash = size < MIN_CACHED_BYTES ? hashOf(this.#bytes) : hashInBackground(this.#bytes);
    const api = await compileApi({ location: this.#location, text }, { ...this.#options, read });
    const name = this.#entryName();
    if (name === undefined || !isComplete || size < MIN_CACHED_BYTES) return this.#bound(api);
    const stored = await this.#cache.write(name, async () => ({
      yamlParser: yamlParser(),
      hash: await hash,
      files,
      api: packApi(api),
    }));
    if (!stored) return this.#bound(api);
    // A string from the YAML parser keeps the whole text in memory, and a copy lets go of it.
    return this.#bound(this.#unpacked(isJson(text) && files.size === 0 ? stored.value : stored.copy()));
  }

  #loadedName(): string {
    return [this.#location, ...(this.#options.overlays ?? []).map(({ location }) => location)].join("\n");
  }

  #entryName(): string | undefined {
    if (typeof BUILD_ID === "undefined") return undefined;
    // The object that holds the limits holds other settings too.
    const limits = Object.keys(LIMITS).map((name) => this.#options.limits[name as LimitName]);
    return hashOf(JSON.stringify([BUILD_ID, process.version, this.#location, { ...this.#options, limits }]), 32);
  }

  #read(file: string): Promise<Buffer> {
    return readFrom(this.#remotes, file, this.#location);
  }

  #unpacked({ api, hash }: CacheEntry): CompiledApi {
    return unpackApi(api, reopener(this.#location, hash, this.#options, this.#remotes.forLater(this.#load)));
  }

  #bound(compiled: CompiledApi): Api {
    // An overlay can name another server, so one from a stranger makes the whole document a stranger's.
    const isRemote = Boolean(
      this.#remotes.placeOf(this.#location).remoteRoot || this.#options.overlays?.some((one) => one.isRemote),
    );
    const api = bindApi(compiled, { ...this.#source, isRemote });
    this.#load.apiCache?.set(this.#loadedName(), api);
    return api;
  }
}

/** The same as `hashOf`, on another thread. */
async function hashInBackground(bytes: Buffer): Promise<string> {
  return Buffer.from(await subtle.digest("SHA-256", bytes)).toString("hex");
}

async function readFrom(remotes: Remotes, file: string, from: string): Promise<Buffer> {
  const found = await remotes.locate(file, from);
  if (!found) throw new GptserveError("not_found", "the server has no such file");
  return remotes.read(found, "maxOpenapiBytes");
}

/** Outside the class, so that its closure does not keep the document's bytes in memory. */
function reopener(
  location: string,
  hash: string,
  options: CompileOptions,
  makeRemotes: () => Remotes,
): () => Promise<OpenDocument> {
  return async () => {
    const remotes = makeRemotes();
    const read = async (file: string): Promise<string> =>
      decodeText(await readFrom(remotes, file, location), displayPath(file)).text;
    const { text } = decodeText(await remotes.reread(location, hash, "maxOpenapiBytes"), displayPath(location));
    return openDocument({ location, text }, { ...options, read });
  };
}
