import { StringDecoder } from "node:string_decoder";
import { overLimit } from "../../base/index.js";
import { displayName } from "../../loader/index.js";
import type { Call } from "../call.js";
import { withTimeLimit } from "../steps/time-limit.js";
import { processFailure } from "./failure.js";
import type { Launch } from "./protocol.js";

const KEPT_CHARACTERS = 16_000;

/** Runs a process for a call, within every limit, and returns its standard output. */
export function runProcess(call: Call, launch: Launch): Promise<Buffer> {
  return call.services.processes.slots.use(call.signal, () => withTimeLimit(call, () => collect(call, launch)));
}

async function collect(call: Call, launch: Launch): Promise<Buffer> {
  const { processes, limits } = call.services;
  const { signal } = call;
  const name = displayName(call.tool);
  const decoders = { stdout: new StringDecoder(), stderr: new StringDecoder() };
  const chunks: Buffer[] = [];
  let size = 0;
  let lastOutput = "";
  const running = processes.start(launch, (stream, data) => {
    if (size > limits.maxOutputBytes) return;
    if (stream === "stdout") {
      size += data.length;
      chunks.push(data);
      if (size > limits.maxOutputBytes) running.stop();
    }
    const text = decoders[stream].write(data);
    lastOutput = (text.length < KEPT_CHARACTERS ? lastOutput + text : text).slice(-KEPT_CHARACTERS);
    call.progress(text);
  });
  signal.addEventListener("abort", running.stop);
  const exit = await running.exit;
  signal.removeEventListener("abort", running.stop);
  signal.throwIfAborted();
  if (size > limits.maxOutputBytes) throw overLimit(`the output of "${name}"`, "maxOutputBytes", limits);
  if (exit.code !== 0) throw processFailure(name, exit, launch, lastOutput);
  return Buffer.concat(chunks, size);
}
