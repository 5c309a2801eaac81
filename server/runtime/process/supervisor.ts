// A small process of its own that starts all commands and daemons, for two reasons. Its pipe to the server closes
// however the server ends, even by kill -9, and then it ends them all. And starting a process blocks for
// milliseconds, which would stall every other caller if the server did it.
import { type ChildProcess, spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Exit, FromSupervisor, Launch, ToSupervisor } from "./protocol.js";
import { signal, treeOf } from "./tree.js";

const GRACE_MS = 1000;
/** How long a background job may hold a finished command's output open. */
const LINGER_MS = 2000;

const running = new Map<number, ChildProcess>();
/** Groups in which a finished command left something running. */
const leftovers = new Set<number>();
const stopping = new Set<Promise<void>>();
let scripts: string | undefined;

function send(message: FromSupervisor, done: () => void = () => {}): void {
  if (process.connected) process.send?.(message, undefined, undefined, done);
}

function scriptFile(script: string, argv: readonly string[], dir?: string): string {
  if (!scripts || !existsSync(scripts))
    scripts = mkdtempSync(join(process.env.GPTSCRIPT_TMPDIR || tmpdir(), "gptserve-"));
  const extension = argv.some((word) => /(?:^|[\\/])(?:pwsh|powershell)(?:\.exe)?$/.test(word)) ? ".ps1" : "";
  const file = join(dir ?? scripts, createHash("sha256").update(script).digest("hex").slice(0, 16) + extension);
  if (existsSync(file)) return file;
  // Other programs may share `dir`, and must not see half a script.
  const draft = `${file}.${process.pid}`;
  writeFileSync(draft, `${script}\n`, { mode: 0o500 });
  renameSync(draft, file);
  return file;
}

function start(id: number, { argv, env, cwd, script, scriptDir, stdin, keepStdinOpen }: Launch): void {
  const [file = "", ...args] = script === undefined ? argv : [...argv, scriptFile(script, argv, scriptDir)];
  const child = spawn(file, args, {
    env,
    cwd,
    detached: true,
    stdio: [stdin === undefined && !keepStdinOpen ? "ignore" : "pipe", "pipe", "pipe"],
  });
  const { pid } = child;
  running.set(id, child);
  let linger: NodeJS.Timeout | undefined;
  const finish = (exit: Exit): void => {
    clearTimeout(linger);
    if (!running.delete(id)) return;
    if (pid && signal(-pid, 0)) leftovers.add(pid);
    send({ type: "exit", id, exit });
  };
  child.on("error", (error) => finish(failedStart(error)));
  if (!pid) return;
  send({ type: "started", id, pid });
  child.stdin?.on("error", () => {});
  if (!keepStdinOpen) child.stdin?.end(stdin);
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream]?.on("data", (data: Buffer) => {
      if (!running.has(id)) return;
      // Reading waits for the server, so that a flood of output cannot pile up here.
      child[stream]?.pause();
      send({ type: "output", id, stream, data }, () => child[stream]?.resume());
    });
  }
  child.on("exit", (code, name) => {
    linger = setTimeout(() => finish({ code, signal: name }), LINGER_MS);
  });
  child.on("close", (code, name) => finish({ code, signal: name }));
}

function failedStart(error: unknown): Exit {
  return { code: null, signal: null, startError: (error as NodeJS.ErrnoException).code ?? String(error) };
}

function stop(leader: number | undefined): void {
  if (!leader) return;
  const done = endAll(treeOf(leader)).finally(() => stopping.delete(done));
  stopping.add(done);
}

async function endAll(targets: readonly number[]): Promise<void> {
  let alive = targets.filter((pid) => signal(pid, "SIGTERM"));
  for (let waited = 0; alive.length > 0 && waited < GRACE_MS; waited += 25) {
    await sleep(25);
    alive = alive.filter((pid) => signal(pid, 0));
  }
  for (const pid of alive) signal(pid, "SIGKILL");
}

async function shutDown(): Promise<void> {
  for (const pid of [...leftovers, ...[...running.values()].map((child) => child.pid)]) stop(pid);
  await Promise.all(stopping);
  if (scripts) rmSync(scripts, { recursive: true, force: true });
  process.exit(0);
}

process.on("message", (message: ToSupervisor) => {
  if (message.type === "input") return void running.get(message.id)?.stdin?.write(message.text);
  if (message.type === "stop") return stop(running.get(message.id)?.pid);
  try {
    start(message.id, message.launch);
  } catch (error) {
    send({ type: "exit", id: message.id, exit: failedStart(error) });
  }
});
for (const event of ["disconnect", "SIGTERM", "SIGINT", "SIGHUP"]) process.on(event, shutDown);
// The server may have gone while this file was loading.
if (!process.connected) void shutDown();
// An empty group's id can be given to a stranger's process, so it is forgotten promptly.
setInterval(() => {
  for (const pid of leftovers) if (!signal(-pid, 0)) leftovers.delete(pid);
}, 500).unref();
