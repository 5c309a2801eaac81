import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { untilAborted } from "../../base/index.js";

/** Reads lines from standard input: with editing on a terminal, and plainly from a pipe. */
export class Keyboard {
  /** A paste may hold more lines than were asked for. */
  readonly #typedAhead: string[] = [];
  readonly #history: string[] = [];
  #piped: AsyncIterator<string> | undefined;

  /** Undefined at the end of the input. */
  async line(prompt: string, signal: AbortSignal, hidden = false): Promise<string | undefined> {
    if (process.stdin.readableEnded && !this.#piped) return undefined;
    if (process.stdin.isTTY) return this.#typedAhead.shift() ?? this.#edit(prompt, signal, hidden);
    this.#piped ??= createInterface({ input: process.stdin, crlfDelay: Infinity })[Symbol.asyncIterator]();
    return (await untilAborted(this.#piped.next(), signal)).value;
  }

  async #edit(prompt: string, signal: AbortSignal, hidden: boolean): Promise<string | undefined> {
    const editor = createInterface({
      input: process.stdin,
      output: hidden ? new Writable({ write: (_chunk, _encoding, done) => done() }) : process.stderr,
      terminal: true,
      history: hidden ? [] : this.#history,
      prompt,
    });
    // The editor takes Ctrl-C as a key, so the signal has to be raised here.
    editor.on("SIGINT", () => process.kill(process.pid, "SIGINT"));
    const answered = new Promise<void>((resolve) => {
      editor.on("close", resolve).on("line", (line) => {
        this.#typedAhead.push(line);
        resolve();
      });
    });
    if (hidden) process.stderr.write(prompt);
    else editor.prompt();
    try {
      await untilAborted(answered, signal);
    } finally {
      editor.close();
      if (hidden || this.#typedAhead.length === 0) process.stderr.write("\n");
    }
    return this.#typedAhead.shift();
  }
}
