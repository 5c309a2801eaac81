import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export interface Program {
  readonly name: string;
  readonly argv: (port: number) => string[];
  /** Results of calls come on the session's GET stream. */
  readonly streams?: boolean;
}

export interface Running extends Omit<Program, "argv"> {
  readonly origin: string;
  readonly pid: number;
  readonly startedAt: number;
  /** The program's own TMPDIR. */
  readonly temp: string;
  readonly stop: () => Promise<void>;
}

const START_TIMEOUT_MS = 120_000;
const home = mkdtempSync(join(tmpdir(), "gptserve-bench-"));
const children = new Set<ChildProcess>();
process.on("exit", () => {
  for (const child of children) child.kill("SIGKILL");
  rmSync(home, { recursive: true, force: true, maxRetries: 3 });
});
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(130));

export function scratchFile(name: string, text: string): string {
  mkdirSync(join(home, name));
  writeFileSync(join(home, name, name), text);
  return join(home, name, name);
}

export function scratchFolder(): string {
  return mkdtempSync(join(home, "tmp-"));
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

function accepts(port: number): Promise<boolean> {
  const socket = connect(port, "127.0.0.1");
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** Resolves once the port is open. The program sees none of the developer's keys or settings. */
export async function start({ name, argv, streams }: Program): Promise<Running> {
  const port = await freePort();
  const temp = scratchFolder();
  const [file = "", ...args] = argv(port);
  const quiet = { MCP_USE_ANONYMIZED_TELEMETRY: "false", DO_NOT_TRACK: "1" };
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    TMPDIR: temp,
    PORT: String(port),
    NODE_ENV: "production",
    ...quiet,
  };
  const startedAt = performance.now();
  const child = spawn(file, args, { cwd: home, env, stdio: process.env.BENCH_LOGS ? "inherit" : "ignore" });
  children.add(child);
  const exited = once(child, "exit").then(() => children.delete(child));
  while (!(await accepts(port))) {
    if (!children.has(child) || performance.now() - startedAt > START_TIMEOUT_MS)
      throw new Error(`${name} did not start. Set BENCH_LOGS=1 to see its output.`);
    await sleep(5);
  }
  const stop = async (): Promise<void> => {
    child.kill();
    const force = setTimeout(() => child.kill("SIGKILL"), 10_000);
    await exited;
    clearTimeout(force);
  };
  return { name, streams, origin: `http://127.0.0.1:${port}`, pid: child.pid as number, startedAt, temp, stop };
}

export async function stopAll(servers: readonly Running[]): Promise<void> {
  await Promise.all(servers.map((server) => server.stop()));
}

export interface ProcessRow {
  readonly pid: number;
  readonly parent: number;
  readonly megabytes: number;
  readonly command: string;
}

export function liveProcesses(): ProcessRow[] {
  const lines = execFileSync("ps", ["-Aww", "-o", "pid=,ppid=,rss=,stat=,args="], {
    encoding: "utf8",
    maxBuffer: 2 ** 26,
  });
  return [...lines.matchAll(/^ *(\d+) +(\d+) +(\d+) +[^Z\s]\S* +(.*)$/gm)].map(
    ([, pid, parent, rss, command = ""]) => ({
      pid: Number(pid),
      parent: Number(parent),
      megabytes: Number(rss) / 1024,
      command,
    }),
  );
}

/** A process and all that descend from it. */
export function family(pid: number, all = liveProcesses()): ProcessRow[] {
  const below = all.filter((row) => row.parent === pid).flatMap((row) => family(row.pid, all));
  return [...all.filter((row) => row.pid === pid), ...below];
}

export function megabytesOf(pid: number): number {
  return family(pid).reduce((sum, row) => sum + row.megabytes, 0);
}

/** The CPU time that a process has used, which a busy machine changes less than a rate. NaN except on Linux. */
export function cpuMicroseconds(pid: number | undefined): number {
  if (pid === undefined || process.platform !== "linux") return Number.NaN;
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8")
    .replace(/^.*\) /, "")
    .split(" ");
  return (Number(fields[11]) + Number(fields[12])) * 10_000;
}
