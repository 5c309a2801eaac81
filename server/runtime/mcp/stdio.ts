import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import type { JSONRPCMessage } from "@modelcontextprotocol/sdk/types.js";
import { type GptserveError, isObject, type Limits, overLimit, stringifyJson, tryParseJson } from "../../base/index.js";
import { processFailure } from "../process/failure.js";
import type { Processes, RunningProcess } from "../process/processes.js";
import type { Launch } from "../process/protocol.js";

const NEWLINE = 10;

/** MCP over the standard streams of a supervised process. The SDK's own transport would outlive a kill -9. */
export class SupervisedTransport implements Transport {
  onclose?: () => void;
  onmessage?: (message: JSONRPCMessage) => void;
  /** Why the process is gone. */
  failure: GptserveError | undefined;
  readonly #name: string;
  readonly #limits: Limits;
  readonly #running: RunningProcess;
  #line: Buffer[] = [];
  #size = 0;

  constructor(name: string, launch: Launch, processes: Processes, limits: Limits) {
    this.#name = name;
    this.#limits = limits;
    let errors = "";
    this.#running = processes.start({ ...launch, keepStdinOpen: true }, (stream, data) => {
      if (stream === "stdout") this.#read(data);
      else errors = (errors + data).slice(-4000);
    });
    void this.#running.exit.then((exit) => {
      this.failure ??= processFailure(name, exit, launch, errors);
      this.onclose?.();
    });
  }

  async start(): Promise<void> {
    if (this.failure) throw this.failure;
  }

  async send(message: JSONRPCMessage): Promise<void> {
    if (this.failure) throw this.failure;
    this.#running.write(`${stringifyJson(message)}\n`);
  }

  async close(): Promise<void> {
    this.#running.stop();
  }

  #read(data: Buffer): void {
    for (let start = 0; start < data.length && !this.failure; ) {
      const end = data.indexOf(NEWLINE, start) + 1 || data.length;
      this.#line.push(data.subarray(start, end));
      this.#size += end - start;
      start = end;
      if (this.#size > this.#limits.maxOutputBytes) {
        this.failure = overLimit(`a message from "${this.#name}"`, "maxOutputBytes", this.#limits);
        this.#running.stop();
      } else if (data[end - 1] === NEWLINE) {
        const message = tryParseJson(Buffer.concat(this.#line).toString(), "string");
        [this.#line, this.#size] = [[], 0];
        // Servers do print log lines among their messages.
        if (isObject(message)) this.onmessage?.(message as JSONRPCMessage);
      }
    }
  }
}
