#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { Command } from "commander";
import { GptserveError, VERSION } from "../base/index.js";
import { type CommandModule, FEATURE_COMMANDS, FEATURES } from "../features/index.js";

/** Only the command that runs is loaded, so that small ones start quickly. */
const COMMANDS: Readonly<Record<string, () => Promise<CommandModule>>> = {
  init: () => import("./init.js"),
  serve: () => import("./serve.js"),
  fmt: () => import("./fmt.js"),
  run: () => import("./run.js"),
  parse: () => import("./parse.js"),
  worker: () => import("./worker.js"),
  ...FEATURE_COMMANDS,
};

const program = new Command("gptserve")
  .description("Turn GPTScript files and OpenAPI documents into a ChatGPT app")
  .version(VERSION)
  .enablePositionalOptions();

// By default V8 lets garbage grow to three times the live heap, so a busy server's memory would swing that much.
setFlagsFromString("--heap-growing-percent=30");

// A reader such as `head` may leave early.
process.stdout.on("error", () => {});

try {
  const chosen = Object.entries(COMMANDS).filter(([name]) => name === process.argv[2]);
  for (const [name, load] of chosen.length > 0 ? chosen : Object.entries(COMMANDS)) {
    (await load()).define(program.command(name), FEATURES);
  }
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof GptserveError ? `error: ${error.message}` : error);
  process.exitCode = 1;
}
