// A small process of its own that starts all commands and daemons, for two reasons. Its pipe to the server closes
// however the server ends, even by kill -9, and then it ends them all. And starting a process blocks for
// milliseconds, which would stall every other caller if the server did it.
import { type ChildProcess, spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Channel, type Exit, type FrameType, type Launch } from "./protocol.js";
import { signal, treeOf } from "./tree.js";

const GRACE_MS = 1000;
/** How long a background job may hold a finished command's output open. */
const LINGER_MS = 2000;
/** More than a pipe holds. */
const MAX_BACKLOG_BYTES = 2 ** 20;

const running = new Map<number, ChildProcess>();
/** Groups in which a finished command left something running. */
const leftovers = new Set<number>();
const stopping = new Set<Promise<void>>();
const inbox: { type: FrameType; id: number; payload: Buffer }[] = [];
let scripts: string | undefined;
let isEnding = false;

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
    channel.send("exit", id, JSON.stringify(exit));
  };
  child.on("error", (error) => finish(failedStart(error)));
  if (!pid) return;
  channel.send("started", id, String(pid));
  child.stdin?.on("error", () => {});
  if (!keepStdinOpen) child.stdin?.end(stdin);
  let bytesSinceExit = 0;
  for (const name of ["stdout", "stderr"] as const) {
    const stream = child[name];
    stream?.on("data", (data: Buffer) => {
      if (!running.has(id)) return;
      // Reading waits for a busy server, so that a flood cannot pile up here. What a finished command left in its
      // pipe is read regardless, or it would be lost when the lingering ends.
      if (linger) bytesSinceExit += data.length;
      const waits = channel.backlog > MAX_BACKLOG_BYTES && (!linger || bytesSinceExit > MAX_BACKLOG_BYTES);
      if (waits) stream.pause();
      channel.send(name, id, data, waits ? () => stream.resume() : undefined);
    });
  }
  child.on("exit", (code, name) => {
    if (child.stdout?.closed && child.stderr?.closed) return;
    child.stdout?.resume();
    child.stderr?.resume();
    // After a stall, timers come before reads.
    linger = setTimeout(() => setImmediate(finish, { code, signal: name }), LINGER_MS);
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
  isEnding = true;
  for (const pid of [...leftovers, ...[...running.values()].map((child) => child.pid)]) stop(pid);
  await Promise.all(stopping);
  if (scripts) rmSync(scripts, { recursive: true, force: true });
  process.exit(0);
}

function receive(type: FrameType, id: number, payload: Buffer): void {
  if (inbox.push({ type, id, payload }) === 1) setImmediate(handleNext);
}

/** One frame a turn. A burst of starts would hold back finished commands' results, and leave the server idle. */
function handleNext(): void {
  const frame = inbox.shift();
  if (!frame || isEnding) return;
  const { type, id, payload } = frame;
  try {
    if (type === "stdin") running.get(id)?.stdin?.write(payload);
    else if (type === "stop") stop(running.get(id)?.pid);
    else start(id, JSON.parse(payload.toString()));
  } catch (error) {
    channel.send("exit", id, JSON.stringify(failedStart(error)));
  }
  if (inbox.length > 0) setImmediate(handleNext);
}

// Nothing reads an error's stack here, and asking after a group that has ended throws one for every command.
Error.stackTraceLimit = 0;
const channel = new Channel(new Socket({ fd: 3 }).on("close", shutDown), receive);
for (const name of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(name, shutDown);
// An empty group's id can be given to a stranger's process, so it is forgotten promptly.
setInterval(() => {
  for (const pid of leftovers) if (!signal(-pid, 0)) leftovers.delete(pid);
}, 500).unref();
