import { type Command, Option } from "commander";
import { flagOf, LIMITS } from "../../base/index.js";
import { addSettingFlags, givenFlags } from "../../features/setting-flags.js";
import type { SettingName } from "../../features/setting-table.js";

const VALUES = {
  input: ["-f, --input <file>", 'read the input from a file, or "-" for standard input'],
  output: ["-o, --output <file>", "write the result to a file"],
  subTool: ["--sub-tool <name>", "run this tool instead of the file's first"],
  chdir: ["-C, --chdir <dir>", "change to this folder first"],
  openaiApiKey: ["--openai-api-key <key>", "the model's key (default: OPENAI_API_KEY)"],
  openaiBaseUrl: ["--openai-base-url <url>", "the model's endpoint (default: OPENAI_BASE_URL)"],
  chatState: ["--chat-state <state>", 'continue a chat, from JSON or a file; "null" starts one'],
  saveChatStateFile: ["--save-chat-state-file <file>", `keep the chat's state here; "-" runs one turn and prints JSON`],
  listenAddress: ["--listen-address <host:port>", "where --server listens (default: 127.0.0.1:3000)"],
  eventsStreamTo: ["--events-stream-to <file>", "write events as JSON lines to a file or to fd://N"],
} as const;

const SWITCHES = {
  quiet: ["-q, --quiet", "show no progress and no warnings"],
  debug: ["--debug", "show every event in full, as plain lines"],
  confirm: ["--confirm", "ask before each command, request and risky built-in"],
  cache: ["--cache", "use the model's earlier replies again (the default)"],
  disableCache: ["--disable-cache", "ask the model every time"],
  listTools: ["--list-tools", "list the file's tools, or without a file the built-ins"],
  listModels: ["--list-models", "list the endpoint's models"],
  server: ["--server", "open the file, or this folder, in the playground, as `gptserve dev` does"],
  assemble: ["--assemble", "print one .gpt file that holds the program's local references"],
} as const;

const SHARED_SETTINGS: readonly SettingName[] = [
  "defaultModel",
  "modelApi",
  "workspace",
  "cacheDir",
  "dataDir",
  "databaseUrl",
  "baseUrl",
  "update",
  "credentialContext",
  "credentialOverride",
  "credentialStore",
];

export type RunFlags = Readonly<
  Partial<Record<keyof typeof VALUES, string> & Record<keyof typeof SWITCHES, boolean>> & Record<string, unknown>
>;

export function addRunFlags(command: Command): Command {
  for (const [flags, help] of [...Object.values(VALUES), ...Object.values(SWITCHES)]) command.option(flags, help);
  // Scripts written for gptscript say `--quiet=true` and `--cache=false`.
  for (const name of Object.keys(SWITCHES)) {
    for (const value of [true, false]) {
      const option = new Option(`${flagOf(name)}=${value}`).hideHelp();
      command
        .addOption(option)
        .on(`option:${option.name()}`, () => command.setOptionValueWithSource(name, value, "cli"));
    }
  }
  addSettingFlags(command, [...SHARED_SETTINGS, ...(Object.keys(LIMITS) as SettingName[])]);
  const workspace = command.options.find(({ long }) => long === "--workspace");
  if (workspace) workspace.description = "folder for the files that tools keep (default: a temporary one)";
  return command;
}

/** The typed flags, over gptscript's variables for them. */
export function runFlags(command: Command): RunFlags {
  const flags: Record<string, unknown> = {};
  for (const name of [
    ...Object.keys({ ...VALUES, ...SWITCHES }),
    "defaultModel",
    "workspace",
    "cacheDir",
    "credentialContext",
  ]) {
    // GPTSCRIPT_INPUT is what a command is given, so a nested run must not take it for the flag.
    const suffix = name === "input" ? "INPUT_FILE" : name.replace(/[A-Z]/g, "_$&").toUpperCase();
    const value = process.env[`GPTSCRIPT_${suffix}`];
    if (value) flags[name] = name in SWITCHES ? /^(?:true|t|1|yes|on)$/i.test(value) : value;
  }
  const given = givenFlags(command);
  if (given.cache) delete flags.disableCache;
  return { ...flags, ...given } as RunFlags;
}
