import { buffer } from "node:stream/consumers";
import type { Command } from "commander";
import { decodeText, GptserveError } from "../../base/index.js";
import { Keyboard } from "../../core/index.js";
import { Store } from "../../store/index.js";
import { addSettingFlags, givenFlags } from "../setting-flags.js";
import { resolveSettings } from "../settings.js";
import { Users } from "./users.js";

interface AddFlags {
  readonly scopes?: string;
  readonly passwordStdin?: boolean;
}

export function define(command: Command): void {
  const subcommand = (usage: string, description: string): Command =>
    addSettingFlags(command.command(usage).description(description), ["dataDir", "databaseUrl"]);
  subcommand("add <name>", "add an account, asking for its password")
    .option("--scopes <list>", "the only scopes that it can grant, with commas or spaces between (default: all)")
    .option("--password-stdin", "read the password from standard input, as happens when that is not a terminal")
    .action((name: string, flags: AddFlags, self: Command) =>
      withUsers(self, async (users) => {
        const scopes = flags.scopes?.split(/[\s,]+/).filter(Boolean);
        const isTyped = process.stdin.isTTY && !flags.passwordStdin;
        const { id } = await users.add(name, scopes, isTyped ? typedPassword : pipedPassword);
        console.log(`Added ${name} (${id}).`);
      }),
    );
  subcommand("list", "print each account's name, id and scopes").action((_flags: unknown, self: Command) =>
    withUsers(self, async (users) => {
      const all = await users.list();
      if (all.length === 0) console.error("There are no users. Add one with `gptserve user add NAME`.");
      for (const { name, id, scopes } of all) {
        console.log([name, id, scopes ? scopes.join(" ") || "(no scopes)" : "(all scopes)"].join("\t"));
      }
    }),
  );
  subcommand("remove <name>", "remove an account, which ends its tokens").action(
    (name: string, _flags: unknown, self: Command) =>
      withUsers(self, async (users) => {
        await users.remove(name);
        console.log(`Removed ${name}.`);
      }),
  );
}

async function withUsers(command: Command, work: (users: Users) => Promise<void>): Promise<void> {
  const store = new Store(await resolveSettings([], givenFlags(command)));
  try {
    await work(new Users(store));
  } finally {
    await store.close();
  }
}

async function typedPassword(): Promise<string> {
  const keyboard = new Keyboard();
  const { signal } = new AbortController();
  const password = await keyboard.line("Password: ", signal, true);
  if (password !== (await keyboard.line("Password again: ", signal, true))) {
    throw new GptserveError("invalid", "the two passwords differ", { fix: "No user was added." });
  }
  return password ?? "";
}

async function pipedPassword(): Promise<string> {
  const password = decodeText(await buffer(process.stdin), "standard input").text.replace(/\n+$/, "");
  if (password.includes("\n")) throw new GptserveError("invalid", "standard input must hold one line: the password");
  return password;
}
