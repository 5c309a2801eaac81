import { type ChildProcess, fork } from "node:child_process";
import { join } from "node:path";
import {
  type ErrorCode,
  GptserveError,
  type Limits,
  LONGEST_TIMER,
  overLimit,
  PACKAGE_ROOT,
} from "../../../base/index.js";
import type { Extracted } from "./types.js";

export interface Job {
  readonly format: "pdf" | "office" | "rtf" | "html";
  readonly bytes: Buffer;
  readonly file: string;
  readonly limits: Limits;
}

export type Answer = { result: Extracted } | { code: ErrorCode; reason: string; fix?: string };

const IDLE_MS = 2000;

let reader: ChildProcess | undefined;
let idle: NodeJS.Timeout | undefined;
let queue: Promise<unknown> = Promise.resolve();

/** Reads in another process, one file at a time, so that a parser that hangs, prints or eats memory harms nothing. */
export function readApart(job: Job): Promise<Extracted> {
  const result = queue.then(() => run(job));
  queue = result.then(stopWhenIdle, stopWhenIdle);
  return result;
}

async function run(job: Job): Promise<Extracted> {
  clearTimeout(idle);
  reader ??= start();
  const child = reader;
  const at = { file: job.file };
  return new Promise<Extracted>((resolve, reject) => {
    const settle = (outcome: Extracted | Error): void => {
      clearTimeout(timer);
      child.off("message", onAnswer).off("exit", onExit).off("error", abandon);
      if (outcome instanceof Error) reject(outcome);
      else resolve(outcome);
    };
    const abandon = (error: Error): void => {
      stop();
      settle(error);
    };
    const onAnswer = (answer: Answer): void =>
      settle(
        "result" in answer ? answer.result : new GptserveError(answer.code, answer.reason, { at, fix: answer.fix }),
      );
    const onExit = (): void => {
      const fix = "Split it, or raise --max-unpacked-bytes, which also allows more memory.";
      abandon(new GptserveError("limit", "reading the file took too much memory or crashed", { at, fix }));
    };
    const onLate = (): void => abandon(overLimit("reading the file", "extractTimeout", job.limits, at));
    const timer = setTimeout(onLate, Math.min(job.limits.extractTimeout * 1000, LONGEST_TIMER));
    child.on("message", onAnswer).on("exit", onExit).on("error", abandon).send(job);
  });
}

function start(): ChildProcess {
  const child = fork(join(PACKAGE_ROOT, "dist/server/features/knowledge/extract/reader-process.js"), {
    execArgv: ["--disallow-code-generation-from-strings"],
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  const forget = (): void => {
    if (reader === child) reader = undefined;
  };
  // While a file is being read, its timer keeps this process alive.
  child.on("exit", forget).on("error", forget).unref();
  child.channel?.unref();
  return child;
}

function stopWhenIdle(): void {
  idle = setTimeout(stop, IDLE_MS).unref();
}

function stop(): void {
  reader?.kill("SIGKILL");
  reader = undefined;
}
