import { codeOf, DEFAULT_LIMITS, displayPath, GptserveError, isObject, tryParseJson } from "../../base/index.js";
import { readText } from "../files.js";
import { DEFAULT_FILES } from "../names.js";
import { writeWhole } from "./store.js";

export interface Pin {
  readonly commit?: string;
  readonly sha256?: string;
  /** The default file that a folder's URL led to. */
  readonly file?: string;
}

/** gptserve.lock: which commit or content each remote source stands for. */
export class Lock {
  readonly path: string;
  readonly #update: boolean;
  readonly #added = new Map<string, Pin>();
  #stored: Promise<Map<string, Pin>> | undefined;

  constructor(path: string, update: boolean) {
    this.path = path;
    this.#update = update;
  }

  async get(key: string): Promise<Pin | undefined> {
    this.#stored ??= this.#read();
    const stored = await this.#stored;
    return this.#update ? undefined : stored.get(key);
  }

  add(key: string, pin: Pin): void {
    this.#added.set(key, pin);
  }

  /** Reads the file again first, as other programs may share it. */
  async save(): Promise<void> {
    if (this.#added.size === 0) return;
    const pins = [...new Map([...(await this.#read()), ...this.#added])].sort(([a], [b]) => (a < b ? -1 : 1));
    await writeWhole(this.path, `${JSON.stringify({ version: 1, sources: Object.fromEntries(pins) }, null, 2)}\n`);
  }

  async #read(): Promise<Map<string, Pin>> {
    const file = await readText(this.path, "maxGptBytes", DEFAULT_LIMITS).catch((error: unknown) => {
      if (codeOf(error) !== "not_found") throw error;
    });
    if (!file) return new Map();
    const at = { file: displayPath(this.path) };
    const json = tryParseJson(file.text);
    const { version, sources } = isObject(json) ? json : { version: undefined, sources: undefined };
    if (Number(version) > 1)
      throw new GptserveError("invalid", `this lock file has version ${version}`, { at, fix: "Upgrade gptserve." });
    if (version === 1 && isObject(sources) && Object.values(sources).every(isPin))
      return new Map(Object.entries(sources as Record<string, Pin>));
    throw new GptserveError("invalid", "this lock file is damaged", {
      at,
      fix: "Restore it, or delete it to pin anew.",
    });
  }
}

/** A pin's values become paths and arguments of git, so they are checked closely. */
function isPin(pin: unknown): boolean {
  if (!isObject(pin)) return false;
  const hashes = [pin.commit, pin.sha256].filter((hash) => hash !== undefined);
  const isHash = hashes.length === 1 && typeof hashes[0] === "string" && /^[0-9a-f]{40,64}$/.test(hashes[0]);
  return isHash && (pin.file === undefined || DEFAULT_FILES.some((name) => name === pin.file));
}
