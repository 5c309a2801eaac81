import { LIMITS, type LimitName } from "../../base/index.js";
import {
  amount,
  choice,
  flag,
  folder,
  listOf,
  pageOrigin,
  port,
  postgresUrl,
  type Setting,
  setting,
  text,
  url,
  wholeNumber,
} from "./types.js";

const limits = Object.fromEntries(
  Object.entries(LIMITS).map(([name, { unit, what, value }]) => [
    name,
    setting(amount(unit), `limit on the ${what}`, value),
  ]),
) as Record<LimitName, Setting<number>>;

/** The settings that belong to no feature. */
export const CORE_SETTINGS = {
  port: setting(port, "port to listen on; 0 picks a free one", 3000),
  host: setting(text("host"), "address to listen on", "127.0.0.1"),
  publicUrl: setting(url, "the URL under which a tunnel or proxy publishes this server"),
  allowOrigin: setting(
    listOf(pageOrigin),
    "origin of web pages that may call this server, besides ChatGPT and Claude",
    [],
  ),
  stateful: setting(flag, "keep sessions, so that 2025 clients can be asked and told of changes", false),
  trustProxy: setting(wholeNumber, "proxies in front of this server (default: 1 for a loopback peer, else 0)"),
  auth: setting(choice("none", "link", "oauth"), "who may call (default: none on loopback, else link)"),
  mixedAuth: setting(flag, "under oauth, let anyone list the tools and call those without scopes", false),
  only: setting(listOf(text("glob")), "serve only the tools that match a name, tag:GLOB, method:GET or path:GLOB", []),
  except: setting(listOf(text("glob")), "leave out the tools that match", []),
  readOnly: setting(flag, "leave out the OpenAPI operations that may write", false),
  strict: setting(flag, "exit if any source, tool or widget fails to load", false),
  update: setting(flag, "fetch remote sources again, and move their pins in gptserve.lock", false),
  baseUrl: setting(url, "server for OpenAPI operations, in place of the document's"),
  defaultModel: setting(text("name"), "model for tools that name none (default: gpt-6-luna at OpenAI, else gpt-4o)"),
  modelApi: setting(choice("auto", "responses", "chat"), "the API in which models are asked", "auto"),
  dataDir: setting(folder, "folder for lasting state (default: gptserve in the XDG data folder)"),
  databaseUrl: setting(postgresUrl, "keep all state in this PostgreSQL database, which replicas can share"),
  logFormat: setting(choice("text", "json"), "how the log on standard error is written", "text"),
  cacheDir: setting(folder, "folder for what can be made again (default: gptserve in the XDG cache folder)"),
  workspace: setting(folder, "folder for the files that tools keep (default: in the data folder)"),
  passEnv: setting(listOf(text("glob")), "secret variables that commands may see", []),
  credentialContext: setting(listOf(text("name")), 'contexts to look for credentials in (default: "default")', []),
  credentialOverride: setting(listOf(text("name:VAR=value")), "variables that stand in for a credential", []),
  credentialStore: setting(text("name"), "gptscript-credential-NAME keeps the owner's credentials"),
  allowExec: setting(flag, "let a model run any command with sys.exec", false),
  allowPrivateNetwork: setting(flag, "let URLs that a caller or model chooses reach private addresses", false),
  ...limits,
};
