import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import {
  describeProblem,
  GptserveError,
  isObject,
  openLog,
  type Problem,
  stringifyJson,
  tryParseJson,
  untilAborted,
} from "../base/index.js";
import { createApp, loadOptionsOf } from "../core/index.js";
import { FEATURES } from "../features/index.js";
import { settingsIn } from "../features/modules/options.js";
import { fromOutput } from "../features/modules/replies.js";
import { toTool, unknownTool } from "../features/modules/tools.js";
import { resolveSettings, type Settings } from "../features/settings.js";
import { displayName, loadEntry, type Tool } from "../loader/index.js";
import { type ChatState, OWNER } from "../runtime/index.js";
import type { RunEvent, RunOptions, RunResult } from "./run-types.js";

/** One run, which leaves no process or temporary file behind. */
export async function runFile(
  file: string,
  given: string | object,
  { subTool, tools, chat: saved, signal = new AbortController().signal, ...options }: RunOptions,
  onEvent: (event: RunEvent) => void,
): Promise<RunResult> {
  const chat = saved === undefined ? undefined : readChat(saved);
  const input = typeof given === "string" ? given : stringifyJson(given);
  const settings = await resolveSettings([file], settingsIn(options, process.cwd()));
  const { tool, problems } = await load(file, { subTool, tools }, settings);
  const log = { ...(await openLog(settings.logFormat)), info() {} };
  for (const problem of problems) log.warn(describeProblem(problem));
  const app = await createApp(settings, FEATURES, { mode: "run", log });
  const workspace = settings.workspace ?? (await mkdtemp(join(tmpdir(), "gptserve-workspace-")));
  try {
    const caller = { id: OWNER, workspace };
    const result = await untilAborted(app.runtime.run({ tool, input, chat, caller, signal, onEvent }), signal);
    const reply = fromOutput(result);
    return result.chat ? { ...reply, chat: JSON.stringify(result.chat) } : reply;
  } finally {
    await app.close();
    if (!settings.workspace) await rm(workspace, { recursive: true, force: true });
  }
}

async function load(
  file: string,
  { subTool, tools = [] }: RunOptions,
  settings: Settings,
): Promise<{ tool: Tool; problems: Problem[] }> {
  const problems: Problem[] = [];
  const find = (name: string): Tool => {
    const found = functions.get(name) ?? program.tools.find((other) => displayName(other) === name);
    if (!found) throw unknownTool(name, [...functions.keys(), ...program.tools.map(displayName)]);
    return found;
  };
  const around = { source: resolve("run"), find, problems, metadata: settings.metadata };
  const functions: Map<string, Tool> = new Map(tools.map((entry) => [entry.definition.name, toTool(entry, around)]));
  const functionNamed = (name: string): Tool | undefined => functions.get(name);
  const { tool, program } = await loadEntry(file, { ...loadOptionsOf(settings, true), subTool, functionNamed });
  return { tool, problems: [...problems, ...program.problems] };
}

function readChat(saved: string): ChatState {
  const state = tryParseJson(saved);
  if (isObject(state) && state.version === 1 && Array.isArray(state.messages)) return state as unknown as ChatState;
  throw new GptserveError("invalid", '"chat" is not the state of a chat', {
    fix: 'Pass the "chat" of the last result.',
  });
}
