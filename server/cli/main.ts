#!/usr/bin/env node
import { Command } from "commander";
import { GptserveError, VERSION } from "../base/index.js";
import { type CommandEntry, FEATURE_COMMANDS } from "../features/commands.js";
import { limitHeapGrowth } from "./v8-flags.js";

/** Only the command that runs is loaded, so that small ones start quickly. */
const COMMANDS: Readonly<Record<string, CommandEntry>> = {
  init: { description: "start a new app", load: () => import("./init.js") },
  serve: { description: "serve tools and widgets over MCP", load: () => import("./serve.js") },
  fmt: { description: "print .gpt files in the usual layout", load: () => import("./fmt.js") },
  run: { description: "run a tool, as gptscript does", load: () => import("./run.js") },
  parse: { description: "print a .gpt file as JSON, in gptscript's form", load: () => import("./parse.js") },
  worker: {
    description: "work on the background runs of servers that share a PostgreSQL database",
    load: () => import("./worker.js"),
  },
  ...FEATURE_COMMANDS,
};

const program = new Command("gptserve")
  .description("Turn GPTScript files and OpenAPI documents into a ChatGPT app")
  .version(VERSION)
  .enablePositionalOptions();

limitHeapGrowth();

// A reader such as `head` may leave early.
process.stdout.on("error", () => {});

try {
  const chosen = process.argv.slice(2).find((word) => word !== "help" && !word.startsWith("-")) ?? "";
  for (const [name, { description, aliases = [], load }] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(description).aliases(aliases);
    if (![name, ...aliases].includes(chosen)) continue;
    const [{ define }, { FEATURES }] = await Promise.all([load(), import("../features/index.js")]);
    define(command, FEATURES);
  }
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof GptserveError ? `error: ${error.message}` : error);
  process.exitCode = 1;
}
