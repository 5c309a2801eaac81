// Apart from the list of features, which loads the core: `gptserve --help` needs only this.
import type { Command } from "commander";
import type { AppFeature } from "./index.js";

/** What `gptserve --help` shows of a command, and the way to the rest. */
export interface CommandEntry {
  readonly description: string;
  readonly aliases?: readonly string[];
  load(): Promise<{ define(command: Command, features: readonly AppFeature[]): void }>;
}

/** The commands that features add to `gptserve`. */
export const FEATURE_COMMANDS: Readonly<Record<string, CommandEntry>> = {
  check: {
    description: "find what ChatGPT would refuse, in sources or on a running server",
    load: () => import("./check/command.js"),
  },
  dev: { description: "serve with reload on save, and the playground", load: () => import("./playground/command.js") },
  build: {
    description: "prebuild widgets, so that serving needs no build, and write the tools' types",
    load: () => import("./widgets/command.js"),
  },
  credential: {
    description: "list, show, set, delete or import stored credentials",
    aliases: ["credentials", "cred", "creds"],
    load: () => import("./secrets/command.js"),
  },
  knowledge: {
    description: "keep documents in datasets, and search them",
    load: () => import("./knowledge/command.js"),
  },
  runs: { description: "list, show or cancel background runs", load: () => import("./runs/command.js") },
  user: { description: "manage the accounts of --auth oauth", load: () => import("./sign-in/command.js") },
};
