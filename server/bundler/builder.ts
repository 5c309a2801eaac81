import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { displayPath, messageOf, PACKAGE_ROOT } from "../base/index.js";
import type { BuildOutcome, WidgetSource } from "./types.js";

const BUILD_PROCESS = join(PACKAGE_ROOT, "dist/server/bundler/build/main.js");
const BUILD_SECONDS = 120;

/**
 * Builds widgets, one at a time, in a process that starts on first use.
 * That keeps Vite out of the server's memory, and a widget's metadata code out of the server.
 */
export class Builder {
  #child: ChildProcess | undefined;
  #stderr = "";

  async build(source: WidgetSource): Promise<BuildOutcome> {
    const done = new AbortController();
    const { signal } = done;
    const timer = setTimeout(() => done.abort(), BUILD_SECONDS * 1000);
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
      const message = signal.aborted ? `the build did not finish in ${BUILD_SECONDS} s` : messageOf(error);
      return { problem: { severity: "error", message, at: { file: displayPath(source.file) } } };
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
    // An error during a build is reported by build(); one after it has no consequence.
    return child.on("error", () => {});
  }
}
