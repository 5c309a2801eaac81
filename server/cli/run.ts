import type { Command } from "commander";
import { GptserveError, messageOf } from "../base/index.js";
import { createAppModels, loadOptionsOf, printProblems } from "../core/index.js";
import { FEATURES } from "../features/index.js";
import { resolveSettings, type Settings } from "../features/settings.js";
import { assemble, builtinTools, loadEntry, type Program, type Tool } from "../loader/index.js";
import { addRunFlags, type RunFlags, runFlags } from "./run/flags.js";
import { readInput, readSource } from "./run/input.js";
import { listTools } from "./run/list.js";
import { writeResult } from "./run/output.js";
import { runSession } from "./run/session.js";

export function define(command: Command): void {
  addRunFlags(command)
    .argument("[file]", 'a .gpt file, folder, URL, OpenAPI document or built-in, or "-" for standard input')
    .argument("[input...]", "--name value pairs, JSON or text")
    .passThroughOptions()
    .action((file: string | undefined, words: string[]) => run(file, words, runFlags(command)));
}

async function run(file: string | undefined, words: readonly string[], flags: RunFlags): Promise<void> {
  if (flags.chdir) changeFolder(flags.chdir);
  if (flags.server) return openPlayground(file, flags);
  const settings = await resolveSettings(file ? [file] : [], flags);
  const models = createAppModels(settings, { apiKey: flags.openaiApiKey, baseUrl: flags.openaiBaseUrl });
  const print = (text: string): Promise<void> => writeResult({ text }, flags.output);
  if (flags.listModels) return print((await models.list(new AbortController().signal)).join("\n"));
  if (!file && flags.listTools) return print(listTools(builtinTools()));
  if (!file) throw new GptserveError("invalid", "there is no file to run", { fix: "Use: gptserve run FILE [INPUT…]" });

  const { tool, program } = await load(file, flags, settings);
  if (flags.listTools) return print(listTools(program.tools));
  if (flags.assemble)
    return print(await assemble(tool, loadOptionsOf(settings, true), (problem) => printProblems([problem])));
  const input = await readInput(tool, words, flags.input, settings);
  await runSession({ tool, input, flags, settings, models });
}

async function load(file: string, flags: RunFlags, settings: Settings): Promise<{ tool: Tool; program: Program }> {
  if (file === "-" && flags.input === "-") {
    const fix = "Give one of them as a file.";
    throw new GptserveError("invalid", "the program and its input cannot both come from standard input", { fix });
  }
  const text = file === "-" ? await readSource(file, "maxGptBytes", settings) : undefined;
  const entry = await loadEntry(file, { ...loadOptionsOf(settings, true), subTool: flags.subTool, text });
  if (!flags.quiet) printProblems(entry.program.problems);
  return entry;
}

async function openPlayground(file: string | undefined, flags: RunFlags): Promise<void> {
  if (flags.openaiApiKey) process.env.OPENAI_API_KEY = flags.openaiApiKey;
  if (flags.openaiBaseUrl) process.env.OPENAI_BASE_URL = flags.openaiBaseUrl;
  const [, host, port] = /^(?:\[?(.*?)\]?:)?([^:]*)$/.exec(flags.listenAddress ?? "") ?? [];
  const { dev } = await import("../features/playground/command.js");
  await dev(file ? [file] : [], { ...flags, host: host || undefined, port: port || undefined }, FEATURES);
}

function changeFolder(dir: string): void {
  try {
    process.chdir(dir);
    process.env.PWD = process.cwd();
  } catch (error) {
    throw new GptserveError("invalid", messageOf(error), { at: { file: dir }, fix: "Check --chdir." });
  }
}
