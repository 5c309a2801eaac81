import { GptserveError } from "../../base/index.js";

/** The one way to a secret. */
export type Secret = (name: string) => string | undefined;

const REFERENCE = /\$\{(\w+)\}/g;
/** These look like a host's variable, but are GPTScript's own. */
const RESERVED =
  /^GPTSCRIPT_(TOOL_(DIR|REMAP)|WORKSPACE_(DIR|ID)|PROMPT_(URL|TOKEN)|CREDENTIAL_OVERRIDE|PROVIDER_.*_API_KEY|INTERNAL_(SYSTEM_PROMPT|OPENAI_STREAMING)|CONFIG_FILE|CACHE_DIR|DEFAULT_MODEL(_PROVIDER)?|DISABLE_CACHE)$/;
/** Shared by the whole process, as the environment is. */
const named = new Set<string>();

export const variablesIn = (template: string): string[] =>
  Array.from(template.matchAll(REFERENCE), ([, name]) => name as string);

/** Marks each `${VAR}` in an owner's settings as a secret. */
export function markAuthVariables(settings: unknown): void {
  for (const name of variablesIn(JSON.stringify(settings) ?? "")) named.add(name.toUpperCase());
}

export function isAuthVariable(name: string): boolean {
  const upper = name.toUpperCase();
  return named.has(upper) || (/^GPTSCRIPT_.+_.+/.test(upper) && !RESERVED.test(upper));
}

/** A reference to GPTSCRIPT_<HOST>_<PARTS>. */
export function hostTemplate(base: URL, ...parts: string[]): string | undefined {
  const words = ["GPTSCRIPT", base.hostname.replace(/[[\]]/g, ""), ...parts];
  const name = words.join("_").replace(/\W/g, "_").toUpperCase();
  return RESERVED.test(name) ? undefined : `\${${name}}`;
}

export function expand(template: string, secret: Secret): string {
  return template.replace(REFERENCE, (_, name: string) => {
    const value = secret(name);
    if (value) return value;
    throw new GptserveError("unavailable", `this API needs the variable ${name}, which is not set`, {
      fix: "The owner can set it and start the server again.",
    });
  });
}

export const looksSecret = (name: string): boolean =>
  /^(x-)?((access|auth|api|private|bearer)[-_]?)?token$|(api|access|secret|subscription)[-_]?key$|secret$|^(authorization|cookie)$/i.test(
    name,
  );
