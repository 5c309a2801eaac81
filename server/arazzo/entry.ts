import {
  GptserveError,
  isObject,
  type JsonObject,
  type KeyPath,
  type Location,
  nearest,
  type Problem,
  yamlLines,
} from "../base/index.js";

interface Origin {
  readonly file: string;
  readonly problems: Problem[];
  lineOf(path: KeyPath): number | undefined;
}

/** A value of an Arazzo file that knows its place, so that a mistake in it is reported with its line. */
export class Entry {
  readonly value: unknown;
  readonly #origin: Origin;
  readonly #path: KeyPath;

  private constructor(value: unknown, origin: Origin, path: KeyPath) {
    this.value = value;
    this.#origin = origin;
    this.#path = path;
  }

  /** `value` is what `text` parsed to. Warnings are added to `problems`. */
  static root(value: unknown, text: string, file: string, problems: Problem[]): Entry {
    const lineOf = yamlLines(text);
    return new Entry(value, { file, problems, lineOf }, []);
  }

  get isGiven(): boolean {
    return this.value !== undefined && this.value !== null;
  }

  at(): Location {
    return { file: this.#origin.file, line: this.#origin.lineOf(this.#path) ?? 1 };
  }

  get(key: string): Entry {
    const object = this.#object();
    return new Entry(Object.hasOwn(object, key) ? object[key] : undefined, this.#origin, [...this.#path, key]);
  }

  /** Another value at the same place, such as what a text parses to. */
  holding(value: unknown): Entry {
    return new Entry(value, this.#origin, this.#path);
  }

  entries(): [string, Entry][] {
    return Object.keys(this.#object()).map((key) => [key, this.get(key)]);
  }

  list(): Entry[] {
    if (!this.isGiven) return [];
    if (!Array.isArray(this.value)) throw this.error(`${this.#name} must be a list`, 'Start each item with "- ".');
    return this.value.map((item, index) => new Entry(item, this.#origin, [...this.#path, index]));
  }

  /** Text that must be there. YAML reads an id such as 1 as a number. */
  text(): string {
    if (!this.isGiven || this.value === "") throw this.error(`${this.#name} is missing`, "Add it.");
    if (typeof this.value !== "object") return String(this.value);
    throw this.error(`${this.#name} must be text`, "If it starts with { or [, put it in quotes.");
  }

  optionalText(): string | undefined {
    return this.isGiven && this.value !== "" ? this.text() : undefined;
  }

  optionalNumber(): number | undefined {
    const text = this.optionalText();
    if (text === undefined) return undefined;
    if (Number(text) >= 0 && Number.isFinite(Number(text))) return Number(text);
    throw this.error(`${this.#name} cannot be "${text}"`, "Write a number, 0 or more.");
  }

  oneOf<Choice extends string>(choices: readonly Choice[]): Choice {
    const found = choices.find((choice) => choice === this.text().toLowerCase());
    if (found) return found;
    throw this.error(`${this.#name} cannot be "${this.text()}"`, `Write one of: ${choices.join(", ")}.`);
  }

  /** Warns of each key that is neither among `keys` nor an extension. */
  expectKeys(keys: readonly string[]): void {
    for (const [key, entry] of this.entries()) {
      if (keys.includes(key) || key.startsWith("x-")) continue;
      entry.warn(`the key "${key}" has no effect`, suggest(key, keys));
    }
  }

  error(message: string, fix?: string): GptserveError {
    return new GptserveError("invalid", message, { at: this.at(), fix });
  }

  warn(message: string, fix?: string): void {
    const { problems } = this.#origin;
    const at = this.at();
    // What a workflow's steps share is read once for each of them.
    if (problems.some((known) => known.message === message && known.at?.line === at.line)) return;
    problems.push({ severity: "warning", message, at, fix });
  }

  /** Gives this place to an error of `work` that has none. */
  placing<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw error instanceof GptserveError && !error.at ? this.error(error.reason, error.fix) : error;
    }
  }

  get #name(): string {
    const key = this.#path.findLast((step) => typeof step === "string") ?? "the file";
    return typeof this.#path.at(-1) === "number" ? `an item of "${key}"` : `"${key}"`;
  }

  #object(): JsonObject {
    if (!this.isGiven) return {};
    if (isObject(this.value)) return this.value;
    throw this.error(`${this.#name} must be a mapping of keys to values`);
  }
}

export function suggest(name: string, candidates: Iterable<string>): string {
  const meant = nearest(name, candidates);
  return meant === undefined ? "Define it, or remove this." : `The nearest name is "${meant}".`;
}
