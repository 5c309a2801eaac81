import { resolve } from "node:path";
import { GptserveError, type Location, type Problem, readColor, shorten, type WrittenEntry } from "../../base/index.js";

export const IDENTITY_KEYS = ["name", "title", "version", "description", "instructions", "icon", "brandColor"] as const;
export type IdentityKey = (typeof IDENTITY_KEYS)[number];

/** Every reply of revision 2026-07-28 repeats the title. */
export const MAX_TITLE_LENGTH = 100;

/** One key of the identity, as gptserve.yaml or `createServer()` gives it. */
export interface GivenValue {
  readonly key: IdentityKey;
  /** Undefined for an empty key. A local icon is an absolute path. */
  readonly value?: string;
  readonly at?: Location;
  readonly warning?: Problem;
}

export function isIdentityKey(name: string): name is IdentityKey {
  return IDENTITY_KEYS.some((key) => key === name);
}

export function isUrl(text: string): boolean {
  return /^(?:[a-z][a-z\d+.-]+:\/\/|data:)/i.test(text);
}

/** Checks a value. A path starts from `dir`. */
export function readGiven(key: IdentityKey, raw: unknown, dir: string, at?: Location): GivenValue {
  const refuse = (expected: string, fix?: string): never => {
    throw new GptserveError("invalid", `"${key}" must be ${expected}`, { at, fix });
  };
  if (typeof raw === "object" && raw !== null) {
    refuse("text", at && 'Put it in quotes, or write "|" after the key and indent the lines below it.');
  }
  const text = String(raw ?? "");
  const line = text.trim().replace(/\s+/g, " ");
  if (!line) return { key };
  switch (key) {
    case "brandColor":
      return { key, value: readColor(line) ?? refuse(`a hex colour such as "#1a73e8", not "${shorten(line, 40)}"`) };
    case "icon":
      return { key, at, value: isUrl(line) ? line : resolve(dir, text.trim()) };
    case "title":
      if (line.length > MAX_TITLE_LENGTH) {
        refuse(`at most ${MAX_TITLE_LENGTH} characters`, 'Move the rest to "description".');
      }
      return { key, value: line };
    case "instructions":
      return { key, value: text };
    default:
      return { key, value: text.trim() };
  }
}

/** Takes what was typed where YAML reads something else: `1.10` as 1.1, `001122` as 1122, `#1a73e8` as a comment. */
export function readGivenInYaml(
  key: IdentityKey,
  raw: unknown,
  { text, comment = "" }: Partial<WrittenEntry>,
  dir: string,
  at: Location,
): GivenValue {
  if (key === "brandColor" && raw === null && !text) return readGiven(key, /^#\w+/.exec(comment)?.[0], dir, at);
  const given = readGiven(key, typeof raw === "object" ? raw : (text ?? raw), dir, at);
  if (key === "brandColor" || !/^#\d/.test(comment)) return given;
  const message = `"${shorten(comment, 40)}" is a YAML comment, and is not a part of "${key}"`;
  return { ...given, warning: { severity: "warning", message, at, fix: "To keep it, put the whole value in quotes." } };
}
