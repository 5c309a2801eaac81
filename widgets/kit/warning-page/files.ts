/** ngrok's free plan answers a browser's GET with a warning page, unless it has this header. Preflights pass. */
const SKIP_HEADER = "ngrok-skip-browser-warning";
const FILE_ROUTES = ["public/", "files/", "sources/"];
/** A data URL holds the whole file in memory, and cannot play until all of it is there. */
const LARGEST_FILE_BYTES = 32 * 2 ** 20;
const CACHE_BYTES = 64 * 2 ** 20;

/** Reads the files of the widget's own server, whether or not a warning page stands before it. */
export class ServerFiles {
  readonly #prefixes: readonly string[];
  readonly #fetch = globalThis.fetch.bind(globalThis);
  readonly #cache = new Map<string, { dataUrl: Promise<string | undefined>; bytes: number }>();
  #isBlocked?: Promise<boolean>;

  constructor(baseUrl: URL) {
    this.#prefixes = FILE_ROUTES.map((route) => new URL(route, baseUrl).href);
  }

  has(url: string): boolean {
    return this.#prefixes.some((prefix) => url.startsWith(prefix));
  }

  /** The browser's `fetch`, which asks once more, with the header, for a file of ours that it could not read. */
  async fetch(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
    if (!this.has(input instanceof Request ? input.url : String(input))) return this.#fetch(input, init);
    const request = new Request(input, init);
    if (request.method !== "GET" && request.method !== "HEAD") return this.#fetch(request);
    return this.#fetch(request).catch(() => this.#fetchWithHeader(request));
  }

  /**
   * The content of a file that an element failed to load. Undefined if the warning page was not the cause.
   * It is a data URL because hosts need not allow `blob:`, and MCP Apps' policy does not.
   */
  async dataUrl(url: string): Promise<string | undefined> {
    // Our server lets any origin read its answers, refusals too. The warning page does not.
    this.#isBlocked ??= this.#fetch(url).then(
      (response) => {
        void response.body?.cancel();
        return false;
      },
      () => true,
    );
    if (!(await this.#isBlocked)) return undefined;
    const entry = this.#cache.get(url) ?? { dataUrl: this.#download(url).catch(() => undefined), bytes: 0 };
    this.#cache.set(url, entry);
    const dataUrl = await entry.dataUrl;
    entry.bytes = dataUrl?.length ?? 0;
    if (!dataUrl) this.#cache.delete(url);
    this.#forgetOldest();
    return dataUrl;
  }

  #fetchWithHeader(request: Request): Promise<Response> {
    const headers = new Headers(request.headers);
    headers.set(SKIP_HEADER, "1");
    // A redirect would carry the header to another origin.
    return this.#fetch(request, { headers, redirect: "error" });
  }

  async #download(url: string): Promise<string | undefined> {
    const response = await this.#fetchWithHeader(new Request(url));
    const isTooLarge = Number(response.headers.get("content-length")) > LARGEST_FILE_BYTES;
    if (response.ok && !isTooLarge) return toDataUrl(await response.blob());
    void response.body?.cancel();
    if (isTooLarge) {
      const limit = `${LARGEST_FILE_BYTES / 2 ** 20} MiB`;
      console.error(
        `${new URL(url).pathname} is over ${limit}, too large to load through ngrok's warning page. ` +
          "Make it smaller, or use a public URL without that page.",
      );
    }
    return undefined;
  }

  #forgetOldest(): void {
    let total = 0;
    for (const [url, { bytes }] of [...this.#cache].reverse()) {
      total += bytes;
      if (total > CACHE_BYTES) this.#cache.delete(url);
    }
  }
}

function toDataUrl(blob: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}
