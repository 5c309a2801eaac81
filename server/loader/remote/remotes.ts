import { mkdir } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import {
  codeOf,
  defaultCacheDir,
  defaultDataDir,
  displayPath,
  GptserveError,
  isInside,
  type LimitName,
  type Limits,
  messageOf,
  overLimit,
  type Problem,
} from "../../base/index.js";
import { readBytes } from "../files.js";
import type { LoadOptions } from "../options.js";
import type { Tool } from "../tool.js";
import { isRemote, isUrl, parseGitHub, publicForm } from "./address.js";
import { isAtBaseUrl, type SourceAccess } from "./document-headers.js";
import { checkOut } from "./git.js";
import { Lock } from "./lock.js";
import { download } from "./web.js";

/** What one load fetches, and the fence that keeps remote files from local ones. */
export class Remotes {
  readonly #limits: Limits;
  readonly #store: string;
  readonly #lock: Lock;
  readonly #fetches = new Map<string, Promise<string | undefined>>();
  readonly #contents = new Map<string, Buffer>();
  readonly #checkouts = new Set<string>();
  /** By the location of a file, for the files that it refers to. */
  readonly #access = new Map<string, SourceAccess>();
  readonly #defaults: SourceAccess | undefined;

  constructor({
    limits,
    cacheDir,
    lockFile,
    update,
    defaults,
  }: Pick<LoadOptions, "limits" | "cacheDir" | "lockFile" | "update" | "defaults">) {
    this.#defaults = defaults;
    this.#limits = limits;
    this.#store = join(cacheDir ?? defaultCacheDir(), "sources");
    this.#lock = new Lock(lockFile ?? join(defaultDataDir(), "gptserve.lock"), update ?? false);
  }

  /** Lets the headers of `source` go with the requests for what the file at `location` refers to. */
  setAccess(location: string, source: SourceAccess): void {
    if (source.headers) this.#access.set(location, source);
  }

  /**
   * The path or URL that `target` means in the file `from`, fetched if need be. Undefined for a URL with no file.
   * `source` gives the headers for it, if they are not those of `from`.
   */
  async locate(target: string, from: string, source = this.#access.get(from)): Promise<string | undefined> {
    if (isRemote(target) && !isUrl(target)) {
      const { repository, path, ref } = parseGitHub(target);
      const root =
        (await this.#once(`${repository}@${ref ?? "HEAD"}`, (key) => this.#checkOut(key, repository, ref))) ?? "";
      return confined(target, join(root, path), root);
    }
    if (!isUrl(target) && !isUrl(from)) return confined(target, resolve(dirname(from), target), this.#checkoutOf(from));
    const base = isUrl(from) ? from : undefined;
    if (!URL.canParse(target, base)) throw new GptserveError("invalid", `"${target.split("?")[0]}" is not a valid URL`);
    const url = new URL(target, base);
    if (!isUrl(url.href)) throw outOfBounds(target);
    const access = { ...this.#defaults, ...source };
    const hasHeaders = access.headers && isAtBaseUrl(url, access);
    const key = publicForm(url) + (hasHeaders ? " (with headers)" : "");
    const found = await this.#once(key, () => this.#download(url, access)).catch((error: unknown) => {
      // A bare word is more likely a misspelt tool, and many hosts answer 403 or a page for what they lack.
      if (codeOf(error) !== "not_found" || /[./]/.test(target)) throw error;
      return undefined;
    });
    if (found && hasHeaders && !this.#access.has(found)) this.setAccess(found, access);
    return found;
  }

  /** Whether `locate` has returned this URL. */
  holds(location: string): boolean {
    return this.#contents.has(location);
  }

  /** Reads what `locate` returned, or a local file. */
  async read(location: string, limit: LimitName): Promise<Buffer> {
    return this.#contents.get(location) ?? readBytes(location, limit, this.#limits);
  }

  /** Reads a source again. A URL's location no longer holds its query, so its copy is found by its content's hash. */
  reread(location: string, sha256: string, limit: LimitName): Promise<Buffer> {
    return readBytes(isUrl(location) ? join(this.#store, "files", sha256) : location, limit, this.#limits);
  }

  /** The fields in which the tools of a remote file differ from local ones. */
  placeOf(location: string): Partial<Pick<Tool, "dir" | "remoteRoot">> {
    const empty = join(this.#store, "url");
    return isUrl(location) ? { dir: empty, remoteRoot: empty } : { remoteRoot: this.#checkoutOf(location) };
  }

  /** For reading the same files after the load: it has the same fence and pins, and holds no file's content. */
  forLater({ limits, cacheDir, lockFile, defaults }: LoadOptions): () => Remotes {
    const checkouts = [...this.#checkouts];
    return Remotes.#maker({ limits, cacheDir, lockFile, defaults }, checkouts, this.#access);
  }

  static #maker(
    options: ConstructorParameters<typeof Remotes>[0],
    checkouts: readonly string[],
    access: ReadonlyMap<string, SourceAccess>,
  ): () => Remotes {
    return () => {
      const remotes = new Remotes(options);
      for (const root of checkouts) remotes.#checkouts.add(root);
      for (const [location, source] of access) remotes.setAccess(location, source);
      return remotes;
    };
  }

  /** Records new pins. The sources still work if that fails. */
  async pin(): Promise<Problem[]> {
    try {
      await this.#lock.save();
      return [];
    } catch (error) {
      const message = `remote sources are not pinned, and will be fetched again: ${messageOf(error)}`;
      return [{ severity: "warning", message, at: { file: displayPath(this.#lock.path) } }];
    }
  }

  #checkoutOf(location: string): string | undefined {
    return [...this.#checkouts].find((root) => isInside(root, location));
  }

  #once(key: string, fetch: (key: string) => Promise<string | undefined>): Promise<string | undefined> {
    if (!this.#fetches.has(key) && this.#fetches.size >= this.#limits.maxRemoteSources)
      throw overLimit(key, "maxRemoteSources", this.#limits);
    const fetched = this.#fetches.get(key) ?? fetch(key);
    this.#fetches.set(key, fetched);
    return fetched;
  }

  async #checkOut(key: string, repository: string, ref = "HEAD"): Promise<string> {
    const pinned = (await this.#lock.get(key))?.commit;
    const { commit, root } = await checkOut(repository, pinned ?? ref, join(this.#store, "git"), this.#limits);
    if (!pinned) this.#lock.add(key, { commit });
    this.#checkouts.add(root);
    return root;
  }

  async #download(url: URL, source: SourceAccess): Promise<string | undefined> {
    const found = await download(url, source, join(this.#store, "files"), this.#lock, this.#limits);
    if (!found) return undefined;
    await mkdir(join(this.#store, "url"), { recursive: true });
    this.#contents.set(found.location, found.content);
    return found.location;
  }
}

function confined(target: string, path: string, root: string | undefined): string {
  if (root && !isInside(root, path)) throw outOfBounds(target);
  return path;
}

function outOfBounds(target: string): GptserveError {
  return new GptserveError("refused", `a remote source cannot refer to "${target}", which lies outside it`, {
    fix: "Use a path within the source, a URL or a GitHub reference.",
  });
}
