import { readFile } from "node:fs/promises";
import { extname, join } from "node:path";
import { displayPath, GptserveError, hashOf, type Limits } from "../../base/index.js";
import { DEFAULT_FILES } from "../names.js";
import { publicForm } from "./address.js";
import type { SourceAccess } from "./document-headers.js";
import { fetchFile } from "./fetch-file.js";
import type { Lock } from "./lock.js";
import { OWNER_ONLY, writeWhole } from "./store.js";

export interface Download {
  readonly location: string;
  readonly content: Buffer;
}

/** The pinned content of `url`, from `store` if it is there. Undefined if the server has no such file. */
export async function download(
  url: URL,
  source: SourceAccess,
  store: string,
  lock: Lock,
  limits: Limits,
): Promise<Download | undefined> {
  const key = publicForm(url);
  const pin = await lock.get(key);
  if (pin?.sha256) {
    const content = await readFile(join(store, pin.sha256)).catch(() => undefined);
    if (content && hashOf(content) === pin.sha256) return { location: publicForm(within(url, pin.file)), content };
  }
  let fault: GptserveError | undefined;
  for (const file of pin
    ? [pin.file]
    : [undefined, ...(/^\.(gpt|json|ya?ml)$/i.test(extname(url.pathname)) ? [] : DEFAULT_FILES)]) {
    const fetched = await fetchFile(within(url, file), source, limits);
    if (fetched.kind === "missing") {
      fault ??= fetched.fault;
      continue;
    }
    const { content, isPrivate } = fetched;
    const sha256 = hashOf(content);
    if (pin && pin.sha256 !== sha256) {
      const reason = `${key} has changed: its SHA-256 is ${sha256}, but ${displayPath(lock.path)} pins ${pin.sha256}`;
      throw new GptserveError("refused", reason, { fix: "Run with --update to accept the new content." });
    }
    await writeWhole(join(store, sha256), content, isPrivate ? OWNER_ONLY : undefined);
    if (!pin) lock.add(key, { sha256, file });
    return { location: publicForm(within(url, file)), content };
  }
  if (fault) throw fault;
  return undefined;
}

function within(url: URL, file: string | undefined): URL {
  const inner = new URL(url);
  if (file) inner.pathname = `${url.pathname.replace(/\/$/, "")}/${file}`;
  return inner;
}
