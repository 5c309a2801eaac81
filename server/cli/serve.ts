import { Console } from "node:console";
import type { Command } from "commander";
import { loadApp, resolveSettings, type Settings, startServer, startStdio } from "../app/index.js";
import { createLogger, GptserveError } from "../base/index.js";
import type { Catalog } from "../mcp/index.js";
import { banner } from "./banner.js";
import { printProblems } from "./problems.js";
import { addSettingFlags, givenFlags } from "./setting-flags.js";
import { runUntilStopped } from "./stop.js";

export function define(command: Command): void {
  addSettingFlags(command)
    .description("serve tools and widgets over MCP")
    .argument("[source...]", ".gpt files, OpenAPI documents or folders (default: those in gptserve.yaml, or here)")
    .option("--stdio", "serve one client on standard input and output, and stop when the input ends")
    .action((sources: string[]) => (command.opts().stdio ? serveStdio : serve)(sources, givenFlags(command)));
}

/** Prints the problems, and fails if there is nothing to serve. */
export async function loadCatalog(settings: Settings): Promise<Catalog> {
  const { catalog, problems } = await loadApp(settings);
  printProblems(problems);
  if (settings.strict && problems.some(({ severity }) => severity === "error")) {
    throw new GptserveError("invalid", "not everything loaded, and --strict is set");
  }
  if (catalog.entries.size === 0) {
    const fix = "Name a .gpt file, an OpenAPI document or a folder that holds some, and check --only and --except.";
    throw new GptserveError("not_found", "there is no tool to serve", { fix });
  }
  return catalog;
}

async function serve(sources: readonly string[], flags: Record<string, unknown>): Promise<void> {
  const settings = await resolveSettings(sources, flags);
  const catalog = await loadCatalog(settings);
  const log = createLogger();
  const server = await startServer(catalog, settings, log);
  await runUntilStopped(banner(catalog, server, settings), server.close, log);
}

async function serveStdio(
  sources: readonly string[],
  { stdio: _stdio, ...flags }: Record<string, unknown>,
): Promise<void> {
  // Standard output belongs to the protocol, whatever a module or a bundler prints.
  globalThis.console = new Console(process.stderr);
  // Links and files still need HTTP, but on no fixed port, and with /mcp closed to other programs.
  const settings = await resolveSettings(sources, { port: "0", host: "127.0.0.1", auth: "link", ...flags });
  const log = createLogger();
  const { greeting, ended, close } = await startStdio(await loadCatalog(settings), settings, log);
  await runUntilStopped(greeting, close, log, ended);
}
