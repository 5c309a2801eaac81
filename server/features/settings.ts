import { existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import {
  defaultCacheDir,
  defaultDataDir,
  flagOf,
  GptserveError,
  isInside,
  isLoopback,
  type JsonObject,
} from "../base/index.js";
import { type ConfigFile, type CoreSettings, findConfigFile, readConfigFile, resolveIdentity } from "../core/index.js";
import { isRemote, type Source } from "../loader/index.js";
import type { Code, CodeSource } from "./modules/code.js";
import { SETTINGS, type SettingName, type SettingValues } from "./setting-table.js";

export type Settings = SettingValues &
  CoreSettings & {
    /** What modules, or the program that we are a part of, define. */
    readonly code?: Code;
    /** Each `screens` that is given, as written: the file's, and then those of programs. */
    readonly screens?: readonly unknown[];
  };

export function variableOf(name: string): string {
  return `GPTSERVE_${name.replace(/[A-Z]/g, "_$&").toUpperCase()}`;
}

/** A flag wins over `createServer()`'s option, that over the variable, that over gptserve.yaml, and that over the default. */
export async function resolveSettings(
  sources: readonly string[],
  givenFlags: JsonObject,
  host?: CodeSource,
): Promise<Settings> {
  const path =
    (givenFlags.config as string | undefined) ||
    host?.registry.options.config ||
    process.env.GPTSERVE_CONFIG ||
    findConfigFile(sources);
  const file: ConfigFile = path
    ? await readConfigFile(path, SETTINGS)
    : { values: {}, identity: [], sources: [], metadata: {} };
  const given = sources.map(
    (source) =>
      file.sources.find((entry) => entry.source === (isRemote(source) ? source : resolve(source))) ?? { source },
  );
  const named = host ? [] : chooseSources(given, file.sources, []);
  const modules = named.filter(isModule).map(({ source }) => source);
  const cacheDir = (settingValue("cacheDir", givenFlags, file) as string | undefined) ?? defaultCacheDir();
  const coded =
    host || modules.length > 0
      ? await (await import("./modules/load-code.js")).loadCode(host ?? modules, file.metadata, cacheDir)
      : undefined;
  const flags = { ...coded?.values, ...givenFlags };
  const names = Object.keys(SETTINGS) as SettingName[];
  const values = Object.fromEntries(names.map((name) => [name, settingValue(name, flags, file)])) as SettingValues;
  if (values.tunnel && values.publicUrl) {
    throw new GptserveError("invalid", "--tunnel and --public-url are both set", {
      fix: "Keep one: the tunnel brings its own URL, which --tunnel-domain can fix.",
    });
  }
  if (!values.worker && !values.databaseUrl) {
    throw new GptserveError("invalid", "--no-worker is set without --database-url, so nothing would work on runs", {
      fix: "Leave it out, or give this server and `gptserve worker` the same PostgreSQL database.",
    });
  }
  const isExposed = values.tunnel || values.publicUrl !== undefined || !isLoopback(values.host);
  const chosen = coded
    ? [...named.filter((entry) => !isModule(entry)), ...coded.sources]
    : chooseSources(given, file.sources, values.knowledge.length > 0 ? [] : [{ source: "." }]);
  const lockDir = path ? dirname(path) : firstLocalFolder(chosen);
  const appDir = host ? lockDir : (firstLocalFolder(given) ?? lockDir);
  return {
    ...values,
    sources: chosen,
    code: coded?.code,
    lockFile: resolve(lockDir ?? values.dataDir ?? defaultDataDir(), "gptserve.lock"),
    identity: await resolveIdentity([...(coded?.identity ?? []), ...file.identity], appDir),
    metadata: file.metadata,
    screens: [file.screens, ...(coded?.code.registries ?? []).map(({ options }) => options.screens)],
    placeInSettings: file.placeInSettings,
    configFile: path && resolve(path),
    auth: values.auth ?? (values.oauthIssuer ? "oauth" : isExposed ? "link" : "none"),
    // People paste the connector's URL as well as the tunnel's.
    publicUrl: values.publicUrl?.replace(/\/mcp$/, ""),
    dataDir: values.dataDir ?? defaultDataDir(),
    cacheDir: values.cacheDir ?? defaultCacheDir(),
  };
}

function isModule({ source }: Source): boolean {
  return /\.m?[jt]s$/i.test(source) && !isRemote(source) && !statSync(source, { throwIfNoEntry: false })?.isDirectory();
}

function firstLocalFolder(sources: readonly Source[]): string | undefined {
  const path = sources.find(({ source }) => !isRemote(source) && existsSync(source))?.source;
  return path && (statSync(path).isDirectory() ? path : dirname(path));
}

function settingValue(name: SettingName, flags: JsonObject, file: ConfigFile): unknown {
  const { type, fallback } = SETTINGS[name];
  const raw = flags[name] ?? (process.env[variableOf(name)] || undefined);
  if (raw === undefined) return file.values[name] ?? fallback;
  const value = type.read(raw, process.cwd());
  if (value !== undefined) return value;
  throw new GptserveError(
    "invalid",
    `${flags[name] === undefined ? variableOf(name) : flagOf(name)} must be ${type.expected}`,
  );
}

/** The file's sources are the default. Within a folder that is given, they still bring their options. */
function chooseSources(
  given: readonly Source[],
  listed: readonly Source[],
  fallback: readonly Source[],
): readonly Source[] {
  if (given.length === 0) return listed.length > 0 ? listed : fallback;
  const within = listed.filter(
    (entry) => !isRemote(entry.source) && given.some(({ source }) => isInside(resolve(source), entry.source)),
  );
  return [...given, ...within];
}
