import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import {
  displayPath,
  type Limits,
  LONGEST_TIMER,
  messageOf,
  overLimit,
  PACKAGE_ROOT,
  toProblem,
} from "../../../base/index.js";
import type { BuildOutcome, WidgetSource } from "./types.js";

const BUILD_PROCESS = join(PACKAGE_ROOT, "dist/server/features/widgets/bundler/build/main.js");

/**
 * Builds widgets, one at a time, in a process that starts on first use.
 * That keeps Vite out of the server's memory, and a widget's metadata code out of the server.
 */
export class Builder {
  #child: ChildProcess | undefined;
  #stderr = "";
  #last: Promise<unknown> = Promise.resolve();

  /** Starts the process now, so that the first build need not wait for Vite to load. */
  warmUp(): void {
    this.#child ??= this.#start();
  }

  build(source: WidgetSource, limits: Limits): Promise<BuildOutcome> {
    const outcome = this.#last.then(() => this.#build(source, limits));
    this.#last = outcome;
    return outcome;
  }

  async #build(source: WidgetSource, limits: Limits): Promise<BuildOutcome> {
    const done = new AbortController();
    const { signal } = done;
    const timer = setTimeout(() => done.abort(), Math.min(limits.widgetBuildTimeout * 1000, LONGEST_TIMER));
    try {
      this.#child ??= this.#start();
      this.#stderr = "";
      this.#child.send(source);
      const [outcome] = await Promise.race([
        once(this.#child, "message", { signal }),
        once(this.#child, "close", { signal }).then(([code, killedBy]) => {
          throw new Error(`the build stopped with ${killedBy ?? `exit code ${code}`}\n${this.#stderr}`.trim());
        }),
      ]);
      return outcome as BuildOutcome;
    } catch (error) {
      this.close();
      const at = { file: displayPath(source.file) };
      if (signal.aborted) return { problem: toProblem(overLimit("the build", "widgetBuildTimeout", limits), at) };
      return { problem: { severity: "error", message: messageOf(error), at } };
    } finally {
      clearTimeout(timer);
      done.abort();
    }
  }

  close(): void {
    this.#child?.kill("SIGKILL");
    this.#child = undefined;
  }

  #start(): ChildProcess {
    const child = fork(BUILD_PROCESS, {
      execArgv: [],
      env: { ...process.env, NODE_ENV: "production" },
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      this.#stderr = (this.#stderr + text).slice(-2000);
    });
    child.once("exit", () => {
      if (this.#child === child) this.#child = undefined;
    });
    // An error during a build is reported by build(); one after it has no consequence.
    return child.on("error", () => {});
  }
}
