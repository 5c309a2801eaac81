import { Console } from "node:console";
import type { Command } from "commander";
import { GptserveError } from "../base/index.js";
import { type App, banner, createApp, type Mode, ownerOf, printProblems, runUntilStopped } from "../core/index.js";
import { FEATURES } from "../features/index.js";
import { addSettingFlags, givenFlags } from "../features/setting-flags.js";
import { resolveSettings, type Settings } from "../features/settings.js";
import { serveHttp } from "../transport/http/index.js";
import { serveOnStdio } from "../transport/mcp/index.js";
import { withLateOptimising } from "./v8-flags.js";

export function define(command: Command): void {
  addSettingFlags(command)
    .argument("[source...]", ".gpt files, OpenAPI documents or folders (default: those in gptserve.yaml, or here)")
    .option("--stdio", "serve one client on standard input and output, and stop when the input ends")
    .action((sources: string[]) => (command.opts().stdio ? serveStdio : serve)(sources, givenFlags(command)));
}

/** Prints the problems, and fails if there is nothing to serve. */
export async function loadApp(settings: Settings, mode: Mode): Promise<App<Settings>> {
  const app = await createApp(settings, FEATURES, { mode });
  const { entries, problems } = await withLateOptimising(() => app.load());
  printProblems(problems, app);
  if (settings.strict && problems.some(({ severity }) => severity === "error")) {
    throw new GptserveError("invalid", "not everything loaded, and --strict is set");
  }
  if (entries.size === 0) {
    const fix = "Name a .gpt file, an OpenAPI document or a folder that holds some, and check --only and --except.";
    throw new GptserveError("not_found", "there is no tool to serve", { fix });
  }
  return app;
}

async function serve(sources: readonly string[], flags: Record<string, unknown>): Promise<void> {
  const app = await loadApp(await resolveSettings(sources, flags), "serve");
  await runUntilStopped(banner(app, await serveHttp(app)), app.close, app.log);
}

async function serveStdio(
  sources: readonly string[],
  { stdio: _stdio, ...flags }: Record<string, unknown>,
): Promise<void> {
  // Standard output belongs to the protocol, whatever a module or a bundler prints.
  globalThis.console = new Console(process.stderr);
  // Links and files still need HTTP, but on no fixed port, and with /mcp closed to other programs.
  const settings = await resolveSettings(sources, { port: "0", host: "127.0.0.1", auth: "link", ...flags });
  const app = await loadApp(settings, "serve");
  await serveHttp(app);
  const ended = new Promise<string>((resolve) => {
    for (const event of ["end", "close"]) process.stdin.once(event, () => resolve("the end of input"));
    process.stdout.on("error", () => resolve("a closed output"));
  });
  const detach = await serveOnStdio(app, ownerOf(app));
  const greeting = `Serving on standard input and output. Links and files are at ${app.localUrl()}.`;
  await runUntilStopped(greeting, () => detach().then(app.close), app.log, ended);
}
