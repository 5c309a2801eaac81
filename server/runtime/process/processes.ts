import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { Socket } from "node:net";
import { join } from "node:path";
import type { Duplex } from "node:stream";
import { type Limits, PACKAGE_ROOT } from "../../base/index.js";
import { Channel, type Exit, type FrameType, type Launch, type Stream } from "./protocol.js";
import { Slots } from "./slots.js";
import { signal, treeOf } from "./tree.js";

const SUPERVISOR = join(PACKAGE_ROOT, "dist/server/runtime/process/supervisor.js");
/** Starting a process takes longer the more memory and threads its parent has. */
const NODE_FLAGS = ["--single-threaded", "--max-semi-space-size=1", "--v8-pool-size=1"];

export interface RunningProcess {
  readonly exit: Promise<Exit>;
  /** Ends its whole process tree. */
  stop(): void;
  /** For a process started with `keepStdinOpen`. */
  write(text: string): void;
}

interface Watcher {
  readonly onOutput: (stream: Stream, data: Buffer) => void;
  readonly onExit: (exit: Exit) => void;
  pid?: number;
}

interface Supervisor {
  readonly child: ChildProcess;
  readonly socket: Duplex;
  readonly channel: Channel;
}

/** The server's side of the supervisor, which starts with the first process. */
export class Processes {
  readonly slots: Slots;
  readonly #watchers = new Map<number, Watcher>();
  #supervisor: Supervisor | undefined;
  #lastId = 0;
  #closed = false;

  constructor(limits: Limits) {
    this.slots = new Slots(limits);
  }

  start(launch: Launch, onOutput: Watcher["onOutput"]): RunningProcess {
    if (this.#closed)
      return { exit: Promise.resolve({ code: null, signal: "SIGTERM" }), stop: () => {}, write: () => {} };
    const id = ++this.#lastId >>> 0;
    const exit = new Promise<Exit>((onExit) => this.#watchers.set(id, { onOutput, onExit }));
    this.#supervisor ??= this.#startSupervisor();
    const { channel } = this.#supervisor;
    channel.send("start", id, JSON.stringify(launch));
    return { exit, stop: () => channel.send("stop", id), write: (text) => channel.send("stdin", id, text) };
  }

  async close(): Promise<void> {
    this.#closed = true;
    if (!this.#supervisor) return;
    this.#supervisor.socket.destroy();
    await once(this.#supervisor.child, "close");
  }

  #startSupervisor(): Supervisor {
    const child = spawn(process.execPath, [...NODE_FLAGS, SUPERVISOR], {
      // In a session of its own, it survives a signal to the server's whole group, and can clean up.
      detached: true,
      env: { PATH: process.env.PATH, TMPDIR: process.env.TMPDIR, GPTSCRIPT_TMPDIR: process.env.GPTSCRIPT_TMPDIR },
      stdio: ["ignore", "ignore", "ignore", "pipe"],
    });
    // "close" follows an error too, and comes only after the last frame.
    child.on("error", () => {}).on("close", () => this.#lost());
    // With no file descriptors left there is no pipe, and the error follows.
    const socket = (child.stdio?.[3] as Duplex | undefined) ?? new Socket();
    return { child, socket, channel: new Channel(socket, (type, id, payload) => this.#receive(type, id, payload)) };
  }

  #receive(type: FrameType, id: number, payload: Buffer): void {
    const watcher = this.#watchers.get(id);
    if (!watcher) return;
    if (type === "stdout" || type === "stderr") watcher.onOutput(type, payload);
    else if (type === "started") watcher.pid = Number(payload.toString());
    else {
      this.#watchers.delete(id);
      watcher.onExit(JSON.parse(payload.toString()));
    }
  }

  #lost(): void {
    this.#supervisor = undefined;
    for (const { pid, onExit } of this.#watchers.values()) {
      if (pid && !this.#closed) for (const target of treeOf(pid)) signal(target, "SIGKILL");
      onExit({ code: null, signal: "SIGKILL" });
    }
    this.#watchers.clear();
  }
}
