import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import {
  DEFAULT_LIMITS,
  displayPath,
  GptserveError,
  isObject,
  type JsonObject,
  type KeyPath,
  type Location,
  lineAt,
  nearest,
  parseYaml,
  stringifyJson,
  writtenEntries,
  yamlKeys,
  yamlLines,
} from "../../base/index.js";
import { isRemote, type LoadOptions, readText, type Source } from "../../loader/index.js";
import { type GivenValue, IDENTITY_KEYS, readGivenInYaml } from "../identity/given.js";
import { AUTH_KEYS } from "./source-auth.js";
import { CORE_SETTINGS } from "./table.js";
import { type SettingTable, type SettingType, scalar, text, url } from "./types.js";

export interface ConfigFile {
  readonly values: JsonObject;
  readonly identity: readonly GivenValue[];
  readonly sources: readonly Source[];
  readonly metadata: NonNullable<LoadOptions["metadata"]>;
  /** As written. The feature of that name reads it. */
  readonly screens?: unknown;
  /** Under `sources`, the second key is a source as `sources` above has it. */
  readonly placeInSettings?: LoadOptions["placeInSettings"];
}

const overlays: SettingType<readonly string[]> = {
  expected: "a path or URL, or a list of such",
  read(raw, dir) {
    const given = [raw].flat().map(scalar);
    return given.includes("") ? undefined : given.map((one) => (isRemote(one) ? one : resolve(dir, one)));
  },
};

const SOURCE_KEYS: Readonly<Record<keyof Source, SettingType<unknown>>> = {
  source: text("source"),
  ...AUTH_KEYS,
  baseUrl: url,
  overlays,
  only: CORE_SETTINGS.only.type,
  except: CORE_SETTINGS.except.type,
  readOnly: CORE_SETTINGS.readOnly.type,
};

/** gptserve.yaml in or beside the first source that has one, else in the working folder. */
export function findConfigFile(sources: readonly string[]): string | undefined {
  const dirs = [
    ...sources
      .filter((source) => !isRemote(source))
      .map((source) => (/\.(gpt|json|ya?ml|m?[jt]s)$/i.test(source) ? dirname(source) : source)),
    ".",
  ];
  return dirs
    .flatMap((dir) => [join(dir, "gptserve.yaml"), join(dir, "gptserve.yml")])
    .find((path) => existsSync(path));
}

export async function readConfigFile(path: string, table: SettingTable): Promise<ConfigFile> {
  const { text: yaml } = await readText(resolve(path), "maxGptBytes", DEFAULT_LIMITS);
  const reader = new ConfigReader(resolve(path), yaml);
  const {
    sources = [],
    tools = {},
    screens,
    ...rest
  } = reader.mapping((await parseYaml(yaml, displayPath(path))) ?? {}, "the file");
  const types = Object.fromEntries(Object.entries(table).map(([name, { type }]) => [name, type]));
  const metadata = Object.entries(reader.mapping(tools ?? {}, "tools")).map(([pattern, values]) => {
    const entries = Object.entries(reader.mapping(values ?? {}, pattern)).filter(([, value]) => value !== null);
    return [
      pattern,
      Object.fromEntries(
        entries.map(([key, value]) => [key, typeof value === "string" ? value : stringifyJson(value)]),
      ),
    ];
  });
  const settings = Object.fromEntries(Object.entries(rest).filter(([key]) => !knownKey(key, IDENTITY_KEYS)));
  return {
    values: reader.typed(settings, types, ["sources", "tools", "screens", ...IDENTITY_KEYS]),
    identity: reader.identity(rest),
    sources: reader.sources(sources ?? []),
    metadata: Object.fromEntries(metadata),
    screens,
    placeInSettings: reader.places(sources ?? []),
  };
}

/** Keys may be written as `baseUrl`, `base-url` or `base_url`. */
function fold(key: string): string {
  return key.replace(/[-_]/g, "").toLowerCase();
}

function knownKey<Key extends string>(written: string, keys: readonly Key[]): Key | undefined {
  return keys.find((key) => fold(key) === fold(written));
}

class ConfigReader {
  readonly #path: string;
  readonly #yaml: string;

  constructor(path: string, yaml: string) {
    this.#path = path;
    this.#yaml = yaml;
  }

  mapping(value: unknown, key: string): JsonObject {
    return isObject(value) ? value : this.#refuse(key, `${key} must be a mapping of keys to values`);
  }

  identity(root: JsonObject): GivenValue[] {
    const entries = writtenEntries(this.#yaml);
    return Object.entries(root).flatMap(([written, raw]) => {
      const key = knownKey(written, IDENTITY_KEYS);
      if (!key) return [];
      const entry = entries.get(written);
      const at = { file: displayPath(this.#path), line: entry && lineAt(this.#yaml, entry.offset) };
      return readGivenInYaml(key, raw, entry ?? {}, dirname(this.#path), at);
    });
  }

  /** `otherKeys` are read elsewhere, and may be what a misspelt key meant. */
  typed(
    given: JsonObject,
    types: Readonly<Record<string, SettingType<unknown>>>,
    otherKeys: readonly string[] = [],
  ): JsonObject {
    const values: JsonObject = {};
    for (const [key, raw] of Object.entries(given)) {
      const folded = fold(key);
      const [name, type] =
        Object.entries(types).find(([known]) => known.toLowerCase() === folded) ??
        this.#refuse(
          key,
          `"${key}" is not a setting`,
          `Did you mean "${nearest(folded, [...Object.keys(types), ...otherKeys])}"?`,
        );
      if (raw !== null)
        values[name] = type.read(raw, dirname(this.#path)) ?? this.#refuse(key, `"${key}" must be ${type.expected}`);
    }
    return values;
  }

  /** A list of paths or of mappings with `source`, or a mapping from each path to its options. */
  sources(given: unknown): Source[] {
    const entries = isObject(given)
      ? Object.entries(given).map(([source, options]) => ({ source, ...this.mapping(options ?? {}, source) }))
      : [given].flat().map((entry) => (typeof entry === "string" ? { source: entry } : this.mapping(entry, "sources")));
    return entries.map((entry) => {
      const { source, ...options } = this.typed(entry, SOURCE_KEYS) as Partial<Source>;
      const given = source ?? this.#refuse("sources", 'an entry of "sources" has no "source"');
      return { ...options, source: isRemote(given) ? given : resolve(dirname(this.#path), given) };
    });
  }

  places(sources: unknown): (keys: KeyPath) => Location {
    const lineOf = yamlLines(this.#yaml);
    const written = isObject(sources) ? Object.keys(sources) : [];
    const resolved = this.sources(sources).map(({ source }) => source);
    return ([section = "", ...keys]) => {
      const index = section === "sources" ? resolved.indexOf(String(keys[0])) : -1;
      const path = index === -1 ? keys : [written[index] ?? index, ...keys.slice(1)];
      return { file: displayPath(this.#path), line: lineOf([section, ...path]) };
    };
  }

  #refuse(key: string, reason: string, fix?: string): never {
    const offset = [...yamlKeys(this.#yaml)].find((found) => found.key === key)?.offset ?? 0;
    throw new GptserveError("invalid", reason, {
      at: { file: displayPath(this.#path), line: lineAt(this.#yaml, offset) },
      fix,
    });
  }
}
