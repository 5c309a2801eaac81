import { isObject, tryParseJson } from "../../../base/index.js";

export interface Credential {
  readonly env: Readonly<Record<string, string>>;
  /** As in RFC 3339. */
  readonly expiresAt?: string;
  readonly refreshToken?: string;
  /** Those that an OAuth sign-in granted. */
  readonly scopes?: readonly string[];
  /** The value after `checked with` when it was made. */
  readonly checkParam?: string;
  readonly ephemeral?: boolean;
}

export interface StoredCredential extends Credential {
  readonly name: string;
  readonly context: string;
  /** Whether the owner gave it to all users. */
  readonly shared?: boolean;
}

export function isVariableName(name: string): boolean {
  return /^[A-Za-z_][\w.-]*$/.test(name);
}

/** The credential in gptscript's JSON, or else what is wrong with it, in words that quote none of it. */
export function readCredential(text: string): Credential | string {
  const parsed = tryParseJson(text.trim());
  if (!isObject(parsed)) return "is not a JSON object";
  const { expiresAt, refreshToken, scopes, checkParam, ephemeral } = parsed;
  const env = parsed.env === null ? {} : parsed.env;
  if (!isObject(env)) return 'has no object "env"';
  if (!Object.keys(env).every(isVariableName)) return 'has a key in "env" that is not a variable\'s name';
  if (!Object.values(env).every((value) => typeof value === "string" && !value.includes("\0"))) {
    return 'has a value in "env" that is not text';
  }
  if (expiresAt && !isTime(expiresAt)) return 'has an "expiresAt" that is not a time such as 2030-01-31T12:00:00Z';
  if (refreshToken && typeof refreshToken !== "string") return 'has a "refreshToken" that is not text';
  return {
    env: env as Record<string, string>,
    expiresAt: (expiresAt as string) || undefined,
    refreshToken: (refreshToken as string) || undefined,
    scopes: Array.isArray(scopes) ? scopes.map(String) : undefined,
    checkParam: (typeof checkParam === "string" && checkParam) || undefined,
    ephemeral: ephemeral === true || undefined,
  };
}

function isTime(value: unknown): boolean {
  const form = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/i;
  return typeof value === "string" && form.test(value) && !Number.isNaN(Date.parse(value));
}
