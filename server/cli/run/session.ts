import { mkdtempSync, rmSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createLogger, GptserveError, type Logger, oneLine, untilAborted } from "../../base/index.js";
import { createApp, Keyboard } from "../../core/index.js";
import { FEATURES } from "../../features/index.js";
import type { Settings } from "../../features/settings.js";
import type { Tool } from "../../loader/index.js";
import type { Models } from "../../model/index.js";
import { type ChatState, OWNER, type RunEvent, type ToolResult } from "../../runtime/index.js";
import { CallTree } from "./call-tree.js";
import { converse } from "./chat.js";
import { readChatState } from "./chat-state.js";
import { openEventStream } from "./event-stream.js";
import type { RunFlags } from "./flags.js";
import { terminalOperator } from "./operator.js";
import { terminalSafe } from "./output.js";
import { noProgress, type Progress, plainProgress } from "./progress.js";
import { openPromptRelay } from "./prompt-relay.js";
import { Secrets } from "./secrets.js";

export interface Session {
  readonly tool: Tool;
  readonly input: string;
  readonly flags: RunFlags;
  readonly settings: Settings;
  readonly models: Models;
}

/** Runs the tool for the owner, and leaves no process or temporary file behind. */
export async function runSession({ tool, input, flags, settings, models }: Session): Promise<void> {
  const saved = await readChatState(flags.chatState, settings);
  const record = flags.eventsStreamTo ? openEventStream(flags.eventsStreamTo) : undefined;
  const signal = interruption();
  const progress = progressFor(flags);
  const keyboard = new Keyboard();
  const operator = terminalOperator(keyboard, progress);
  const secrets = new Secrets();
  const relay = await openPromptRelay(secrets.watching(operator.ask));
  const caller = { id: OWNER, workspace: workspaceFor(settings) };
  const runtime = {
    models,
    cacheReplies: !flags.disableCache && flags.cache !== false,
    operator: { ask: relay.ask, confirm: flags.confirm ? operator.confirm : undefined },
    variables: relay.variables,
  };
  const app = await createApp(settings, FEATURES, { mode: "run", log: loggerFor(flags, progress), runtime });
  const onEvent = (raw: RunEvent): void => {
    const event = secrets.masked(raw);
    record?.(event);
    progress.show(event);
  };
  const turn = (message: string, chat: ChatState | undefined): Promise<ToolResult> =>
    untilAborted(app.runtime.run({ tool, input: message, chat, caller, signal, onEvent }), signal).finally(() =>
      progress.finish(),
    );
  const listen = async (speaker: string): Promise<string | undefined> => {
    for (;;) {
      const line = await keyboard.line(`${oneLine(speaker)}> `, signal);
      if (line?.trim() !== "") return line;
    }
  };
  try {
    await converse({ tool, flags, turn, listen }, input, saved);
  } catch (error) {
    if (signal.aborted) return;
    // The message may quote a tool's output.
    throw error instanceof GptserveError ? new GptserveError(error.code, terminalSafe(error.message)) : error;
  } finally {
    relay.close();
    await app.close();
    // An open pipe would keep us alive.
    process.stdin.destroy();
  }
}

function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(name, () => {
      process.exitCode = 128 + constants.signals[name];
      controller.abort(new GptserveError("cancelled", `stopped by ${name}`));
    });
  }
  return controller.signal;
}

function progressFor({ quiet, debug }: RunFlags): Progress {
  if (debug) return plainProgress(true);
  if (quiet) return noProgress;
  return process.stderr.isTTY && process.env.TERM !== "dumb" ? new CallTree() : plainProgress(false);
}

function loggerFor({ quiet, debug }: RunFlags, progress: Progress): Logger {
  const log = createLogger((text) => void progress.hiddenDuring(async () => process.stderr.write(text)));
  if (debug) return log;
  return { error: log.error, warn: quiet ? () => {} : log.warn, info() {} };
}

/** A run that a command starts shares that command's workspace. */
function workspaceFor({ workspace }: Settings): string {
  const given = workspace ?? process.env.GPTSCRIPT_WORKSPACE_DIR;
  if (given) return resolve(given);
  const temporary = mkdtempSync(join(tmpdir(), "gptserve-workspace-"));
  process.on("exit", () => rmSync(temporary, { recursive: true, force: true }));
  return temporary;
}
