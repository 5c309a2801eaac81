import { GptserveError } from "../../../base/index.js";

/** The variables that stand in for each named credential. */
export type Overrides = ReadonlyMap<string, Readonly<Record<string, string>>>;

/** A semicolon is common in values, so it separates only where a credential's name follows. */
const SEPARATOR = /[,|]|;(?=[^=;,|]+:[A-Za-z_]\w*(?:[=,|;]|->|$)|$)/;
const ENTRY = /^\s*(?:([^=]+):)?([A-Za-z_]\w*)(?:=(.*)|->(\w+))?$/s;

/** Reads `NAME:VAR=VALUE`, `NAME:VAR` and `NAME:VAR->SOURCE`. Errors never quote a value. */
export function parseOverrides(texts: readonly string[], env: NodeJS.ProcessEnv = process.env): Overrides {
  const overrides = new Map<string, Record<string, string>>();
  let name: string | undefined;
  const entries = texts.flatMap((text) => text.split(SEPARATOR)).filter(Boolean);
  for (const [index, entry] of entries.entries()) {
    const [, named, variable, literal, source] = ENTRY.exec(entry) ?? [];
    name = named ?? name;
    const refuse = (reason: string): GptserveError =>
      new GptserveError("invalid", `entry ${index + 1} of --credential-override ${reason}`, {
        fix: 'Write NAME:VAR=VALUE, NAME:VAR or NAME:VAR->SOURCE. A value with "," or "|" must come from a variable.',
      });
    if (!name || !variable) throw refuse("cannot be read");
    const value = literal ?? env[source ?? variable];
    if (typeof value !== "string") throw refuse(`takes a value for "${name}" from a variable that is not set`);
    overrides.set(name, { ...overrides.get(name), [variable]: value });
  }
  return overrides;
}
