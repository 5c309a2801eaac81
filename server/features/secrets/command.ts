import { text } from "node:stream/consumers";
import type { Command } from "commander";
import { GptserveError, oneLine } from "../../base/index.js";
import { createVault, Keyboard, printTable } from "../../core/index.js";
import { EVERYONE, type Holder, isVariableName, OWNER, readGptscriptConfig, type Vault } from "../../runtime/index.js";
import { Store } from "../../store/index.js";
import { addSettingFlags, givenFlags } from "../setting-flags.js";
import { resolveSettings } from "../settings.js";

interface Flags {
  readonly user?: string;
  readonly shared?: boolean;
  readonly allContexts?: boolean;
  readonly showEnvVars?: boolean;
  readonly checkedWith?: string;
}

interface Request {
  readonly vault: Vault;
  readonly holder: Holder;
  readonly flags: Flags;
  readonly words: readonly string[];
}

export function define(command: Command): void {
  const add = (usage: string, about: string, action: (request: Request) => Promise<void>): Command => {
    const sub = command.command(usage, { isDefault: usage === "list" }).description(about);
    return addFlags(sub).action(() => perform(action, sub.args, { ...givenFlags(command), ...givenFlags(sub) }));
  };
  addFlags(command);
  add("list", "list credentials, without their values", list)
    .option("--all-contexts", "list those of every context")
    .option("--show-env-vars", "add the names of their variables");
  add("show <name>", "print a credential's values", show).alias("reveal");
  add("set <name> <variables...>", "store a credential, with values typed unseen or from standard input", set).option(
    "--checked-with <value>",
    'the value after "checked with" in the references to it',
  );
  add("delete <name>", "remove a credential", remove).aliases(["rm", "del"]);
  add("import [file]", "copy the credentials of gptscript's config.json", importAll);
}

function addFlags(command: Command): Command {
  return addSettingFlags(command, ["credentialContext", "credentialStore", "dataDir", "databaseUrl"])
    .option("--user <id>", "act for this signed-in user, and not for the owner")
    .option("--shared", "act on the credentials that all users get");
}

async function perform(
  action: (request: Request) => Promise<void>,
  words: string[],
  given: Record<string, unknown>,
): Promise<void> {
  const flags: Flags = given;
  if (flags.shared && flags.user) throw new GptserveError("invalid", "give --user or --shared, not both");
  const settings = await resolveSettings([], given);
  const store = new Store(settings);
  try {
    const holder = flags.shared ? EVERYONE : (flags.user ?? OWNER);
    await action({ vault: createVault(settings, store), holder, flags, words });
  } finally {
    await store.close();
  }
}

async function list({ vault, holder, flags }: Request): Promise<void> {
  const found = await vault.list(holder, flags.allContexts ? "all" : undefined);
  const rows = found.map(({ name, context, shared, expiresAt, env }) => [
    name,
    context,
    shared ? "yes" : "no",
    expiresAt ?? "never",
    Object.keys(env).sort().join(", "),
  ]);
  const table = [["CREDENTIAL", "CONTEXT", "SHARED", "EXPIRES", "ENVIRONMENT VARIABLES"], ...rows];
  printTable(table.map((row) => (flags.showEnvVars ? row : row.slice(0, -1)).map((cell) => oneLine(cell))));
}

async function show({ vault, holder, words: [name = ""] }: Request): Promise<void> {
  const found = await vault.get(holder, name);
  if (!found) throw missing(name, vault);
  printTable([["ENV", "VALUE"], ...Object.entries(found.env)]);
}

async function set({ vault, holder, flags, words: [name = "", ...variables] }: Request): Promise<void> {
  if (!variables.every(isVariableName)) {
    const fix = "Give only names, such as API_KEY. Values are asked for, so that no shell history holds them.";
    throw new GptserveError("invalid", "that is not a variable's name", { fix });
  }
  const context = onlyContext(vault);
  const keyboard = new Keyboard();
  // One value may have many lines, as a key file has.
  const whole = !process.stdin.isTTY && variables.length === 1 ? await text(process.stdin) : undefined;
  const env: Record<string, string> = {};
  for (const variable of variables) {
    const value = (whole ?? (await keyboard.line(`${variable}: `, new AbortController().signal, true)))?.trim();
    if (!value || value.includes("\0")) {
      const fix = "Type it, or give it as UTF-8 text on standard input. Nothing was stored.";
      throw new GptserveError("invalid", `there is no usable value for ${variable}`, { fix });
    }
    env[variable] = value;
  }
  process.stdin.destroy();
  await vault.set(holder, name, { env, checkParam: flags.checkedWith }, context);
}

async function remove({ vault, holder, words: [name = ""] }: Request): Promise<void> {
  if (!(await vault.delete(holder, name, onlyContext(vault)))) throw missing(name, vault);
}

async function importAll({ vault, holder, words: [file] }: Request): Promise<void> {
  const found = await readGptscriptConfig(file);
  for (const credential of found) {
    const { name, context } = credential;
    const known = await vault.get(holder, name, [context]);
    const isTaken = known && (holder === EVERYONE || !known.shared);
    if (!isTaken) await vault.set(holder, name, credential, context);
    console.log(oneLine(`${isTaken ? "kept the stored" : "imported"} ${name} (${context})`));
  }
  if (found.length === 0) console.log("There are no credentials to import.");
}

function onlyContext({ contexts }: Vault): string {
  if (contexts.length === 1) return contexts[0];
  throw new GptserveError("invalid", "this command takes one --credential-context, not several");
}

function missing(name: string, { contexts }: Vault): GptserveError {
  return new GptserveError("not_found", `there is no credential "${name}" in the context ${contexts.join(", ")}`, {
    fix: 'See "gptserve credential list --all-contexts". A shared one needs --shared.',
  });
}
