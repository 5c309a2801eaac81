import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { type Limits, PACKAGE_ROOT } from "../../base/index.js";
import type { Exit, FromSupervisor, Launch, Stream, ToSupervisor } from "./protocol.js";
import { Slots } from "./slots.js";
import { signal, treeOf } from "./tree.js";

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

/** The server's side of the supervisor, which starts with the first process. */
export class Processes {
  readonly slots: Slots;
  readonly #watchers = new Map<number, Watcher>();
  #supervisor: ChildProcess | undefined;
  #lastId = 0;
  #closed = false;

  constructor(limits: Limits) {
    this.slots = new Slots(limits);
  }

  start(launch: Launch, onOutput: Watcher["onOutput"]): RunningProcess {
    if (this.#closed)
      return { exit: Promise.resolve({ code: null, signal: "SIGTERM" }), stop: () => {}, write: () => {} };
    const id = ++this.#lastId;
    const exit = new Promise<Exit>((onExit) => this.#watchers.set(id, { onOutput, onExit }));
    this.#supervisor ??= this.#fork();
    this.#send({ type: "start", id, launch });
    return {
      exit,
      stop: () => this.#send({ type: "stop", id }),
      write: (text) => this.#send({ type: "input", id, text }),
    };
  }

  async close(): Promise<void> {
    this.#closed = true;
    const supervisor = this.#supervisor;
    if (!supervisor?.connected) return;
    supervisor.disconnect();
    await once(supervisor, "exit");
  }

  #send(message: ToSupervisor): void {
    if (this.#supervisor?.connected) this.#supervisor.send(message, () => {});
  }

  #fork(): ChildProcess {
    const supervisor = fork(join(PACKAGE_ROOT, "dist/server/runtime/process/supervisor.js"), {
      // In a session of its own, it survives a signal to the server's whole group, and can clean up.
      detached: true,
      execArgv: [],
      env: { PATH: process.env.PATH, TMPDIR: process.env.TMPDIR, GPTSCRIPT_TMPDIR: process.env.GPTSCRIPT_TMPDIR },
      serialization: "advanced",
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    supervisor.on("message", (message: FromSupervisor) => this.#receive(message));
    supervisor.on("error", () => this.#lost());
    supervisor.on("exit", () => this.#lost());
    return supervisor;
  }

  #receive(message: FromSupervisor): void {
    const watcher = this.#watchers.get(message.id);
    if (!watcher) return;
    if (message.type === "started") watcher.pid = message.pid;
    else if (message.type === "output") watcher.onOutput(message.stream, Buffer.from(message.data));
    else {
      this.#watchers.delete(message.id);
      watcher.onExit(message.exit);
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
