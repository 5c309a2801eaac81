import { LIMITS, type LimitName } from "../base/index.js";
import {
  amount,
  choice,
  flag,
  folder,
  folderOrDataset,
  listOf,
  origin,
  pageOrigin,
  port,
  postgresUrl,
  type SettingType,
  text,
  url,
  wholeNumber,
} from "./setting-types.js";

export interface Setting<Value> {
  readonly type: SettingType<unknown>;
  readonly help: string;
  readonly fallback: Value;
}

function setting<Value>(type: SettingType<Value>, help: string): Setting<Value | undefined>;
function setting<Value>(type: SettingType<Value>, help: string, fallback: Value): Setting<Value>;
function setting<Value>(type: SettingType<Value>, help: string, fallback?: Value): Setting<Value | undefined> {
  return { type, help, fallback };
}

const limits = Object.fromEntries(
  Object.entries(LIMITS).map(([name, { unit, what, value }]) => [
    name,
    setting(amount(unit), `limit on the ${what}`, value),
  ]),
) as Record<LimitName, Setting<number>>;

/** Every setting of `serve`. `publicUrl` is `--public-url`, `GPTSERVE_PUBLIC_URL` and a key in gptserve.yaml. */
export const SETTINGS = {
  port: setting(port, "port to listen on; 0 picks a free one", 3000),
  host: setting(text("host"), "address to listen on", "127.0.0.1"),
  publicUrl: setting(url, "the URL under which a tunnel or proxy publishes this server"),
  tunnel: setting(flag, "publish this server through ngrok, with the token in NGROK_AUTHTOKEN", false),
  tunnelDomain: setting(text("domain"), "your fixed ngrok domain, for --tunnel"),
  tunnelServer: setting(text("host:port"), "where --tunnel connects, for a custom ngrok agent ingress"),
  allowOrigin: setting(
    listOf(pageOrigin),
    "origin of web pages that may call this server, besides ChatGPT and Claude",
    [],
  ),
  stateful: setting(flag, "keep sessions, so that 2025 clients can be asked and told of changes", false),
  trustProxy: setting(wholeNumber, "proxies in front of this server (default: 1 for a loopback peer, else 0)"),
  rateLimit: setting(wholeNumber, "requests a minute for each caller; 0 for no limit", 1200),
  signInRateLimit: setting(wholeNumber, "sign-in and secret forms a minute for each address; 0 for no limit", 120),
  auth: setting(choice("none", "link", "oauth"), "who may call (default: none on loopback, else link)"),
  oauthIssuer: setting(url, "trust this authorization server's tokens, in place of our own sign-in"),
  oauthAudience: setting(text("audience"), "what that issuer's tokens are for (default: the endpoint's URL)"),
  mixedAuth: setting(flag, "under oauth, let anyone list the tools and call those without scopes", false),
  widgets: setting(listOf(folder), "folder of widgets (default: widgets/ in or beside each source)", []),
  defaultWidget: setting(text("name"), "widget for the tools that name none, such as auto"),
  widgetDomains: setting(listOf(origin), "origin that widgets may load pictures, tiles and media from", []),
  knowledge: setting(listOf(folderOrDataset), "folder or dataset of documents to serve as search and fetch", []),
  only: setting(listOf(text("glob")), "serve only the tools that match a name, tag:GLOB, method:GET or path:GLOB", []),
  except: setting(listOf(text("glob")), "leave out the tools that match", []),
  readOnly: setting(flag, "leave out the OpenAPI operations that may write", false),
  strict: setting(flag, "exit if any source, tool or widget fails to load", false),
  update: setting(flag, "fetch remote sources again, and move their pins in gptserve.lock", false),
  baseUrl: setting(url, "server for OpenAPI operations, in place of the document's"),
  openapiMode: setting(
    choice("tools", "search"),
    "a tool for each operation, or four that find and call them",
    "tools",
  ),
  defaultModel: setting(text("name"), "model for tools that name none (default: gpt-6-luna at OpenAI, else gpt-4o)"),
  modelApi: setting(choice("auto", "responses", "chat"), "the API in which models are asked", "auto"),
  dataDir: setting(folder, "folder for lasting state (default: gptserve in the XDG data folder)"),
  databaseUrl: setting(postgresUrl, "keep all state in this PostgreSQL database, which replicas can share"),
  worker: setting(flag, "with --database-url, leave background runs to `gptserve worker`", true),
  metricsToken: setting(text("token"), "bearer token that opens /metrics to other machines"),
  cacheDir: setting(folder, "folder for what can be made again (default: gptserve in the XDG cache folder)"),
  workspace: setting(folder, "folder for the files that tools keep (default: in the data folder)"),
  passEnv: setting(listOf(text("glob")), "secret variables that commands may see", []),
  credentialContext: setting(listOf(text("name")), 'contexts to look for credentials in (default: "default")', []),
  credentialOverride: setting(listOf(text("name:VAR=value")), "variables that stand in for a credential", []),
  credentialStore: setting(text("name"), "gptscript-credential-NAME keeps the owner's credentials"),
  allowExec: setting(flag, "let a model run any command with sys.exec", false),
  allowPrivateNetwork: setting(flag, "let URLs that a caller or model chooses reach private addresses", false),
  handOff: setting(flag, "with no model configured, fail instead of handing a prompt to the calling model", true),
  ...limits,
};

export type SettingName = keyof typeof SETTINGS;
export type SettingValues = { readonly [Name in SettingName]: (typeof SETTINGS)[Name]["fallback"] };
