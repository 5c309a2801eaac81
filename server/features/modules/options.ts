import { dirname, resolve } from "node:path";
import { GptserveError, type JsonObject, nearest } from "../../base/index.js";
import { type GivenValue, IDENTITY_KEYS, isIdentityKey, readGiven } from "../../core/index.js";
import { isRemote, type Source } from "../../loader/index.js";
import { SETTINGS, type SettingName } from "../setting-table.js";
import type { CodeSource } from "./code.js";

/** The settings that a program gives. Paths start from `dir`. */
export function settingsIn(options: object, dir: string, otherKeys: readonly string[] = []): JsonObject {
  const given = Object.entries(options).filter(([, raw]) => raw !== undefined);
  return Object.fromEntries(
    given.map(([name, raw]) => {
      if (name === "config") return [name, resolve(dir, raw)];
      if (!Object.hasOwn(SETTINGS, name)) {
        const meant = nearest(name, [...Object.keys(SETTINGS), "sources", ...otherKeys]);
        throw new GptserveError("invalid", `"${name}" is not a setting`, { fix: meant && `Did you mean "${meant}"?` });
      }
      const { type } = SETTINGS[name as SettingName];
      const value = type.read(raw, dir);
      if (value === undefined) throw new GptserveError("invalid", `"${name}" must be ${type.expected}`);
      return [name, value];
    }),
  );
}

/** What was given to `createServer()`. */
export function optionsOf({ registry, file }: CodeSource): {
  values: JsonObject;
  sources: Source[];
  identity: GivenValue[];
} {
  const { sources = [], screens: _screens, ...rest } = registry.options;
  const settings = Object.fromEntries(Object.entries(rest).filter(([name]) => !isIdentityKey(name)));
  return {
    values: settingsIn(settings, dirname(file), [...IDENTITY_KEYS, "screens"]),
    identity: IDENTITY_KEYS.map((key) => readGiven(key, rest[key], dirname(file))),
    sources: sources.map((source) => ({ source: isRemote(source) ? source : resolve(dirname(file), source) })),
  };
}
