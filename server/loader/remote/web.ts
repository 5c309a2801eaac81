import { readFile } from "node:fs/promises";
import { extname, join } from "node:path";
import { displayPath, GptserveError, hashOf, type Limits, overLimit, sendHttp } from "../../base/index.js";
import { DEFAULT_FILES } from "../names.js";
import type { Lock } from "./lock.js";
import { writeWhole } from "./store.js";

export interface Download {
  readonly location: string;
  readonly content: Buffer;
}

/** A URL as it is shown and pinned. A query may hold a token, so only its hash appears. */
export function publicForm({ origin, pathname, search }: URL): string {
  return origin + pathname + (search && `?${hashOf(search, 12)}`);
}

/** The pinned content of `url`, from `store` if it is there. Undefined if the server has no such file. */
export async function download(url: URL, store: string, lock: Lock, limits: Limits): Promise<Download | undefined> {
  const key = publicForm(url);
  const pin = await lock.get(key);
  if (pin?.sha256) {
    const content = await readFile(join(store, pin.sha256)).catch(() => undefined);
    if (content && hashOf(content) === pin.sha256) return { location: publicForm(within(url, pin.file)), content };
  }
  for (const file of pin
    ? [pin.file]
    : [undefined, ...(/^\.(gpt|json|ya?ml)$/i.test(extname(url.pathname)) ? [] : DEFAULT_FILES)]) {
    const content = await get(within(url, file), limits);
    if (!content) continue;
    const sha256 = hashOf(content);
    if (pin && pin.sha256 !== sha256) {
      const reason = `${key} has changed: its SHA-256 is ${sha256}, but ${displayPath(lock.path)} pins ${pin.sha256}`;
      throw new GptserveError("refused", reason, { fix: "Run with --update to accept the new content." });
    }
    await writeWhole(join(store, sha256), content);
    if (!pin) lock.add(key, { sha256, file });
    return { location: publicForm(within(url, file)), content };
  }
  return undefined;
}

function within(url: URL, file: string | undefined): URL {
  const inner = new URL(url);
  if (file) inner.pathname = `${url.pathname.replace(/\/$/, "")}/${file}`;
  return inner;
}

async function get(url: URL, limits: Limits): Promise<Buffer | undefined> {
  const extension = extname(url.pathname).toLowerCase();
  const sizeLimit = extension === ".gpt" ? "maxGptBytes" : "maxOpenapiBytes";
  const signal = AbortSignal.timeout(limits.fetchTimeout * 1000);
  const { status, body } = await sendHttp({ url: url.href }, { limits, sizeLimit, signal }).catch((error: unknown) => {
    throw signal.aborted ? overLimit(`fetching ${publicForm(url)}`, "fetchTimeout", limits) : error;
  });
  // A folder's listing or a sign-in page must not be taken for a prompt.
  const isPage = !/^\.html?$/.test(extension) && /^\s*<(?:!doctype html|html)/i.test(body.toString("utf8", 0, 256));
  if (status === 200) return isPage ? undefined : body;
  if (status === 404 || (status === 403 && !extension)) return undefined;
  throw new GptserveError("unavailable", `${publicForm(url)} answered with status ${status}`, {
    fix: "Check the URL, or try again later.",
  });
}
