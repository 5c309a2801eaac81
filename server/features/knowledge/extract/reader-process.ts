import { isMainThread, parentPort, Worker } from "node:worker_threads";
import { GptserveError } from "../../../base/index.js";
import type { Answer, Job } from "./isolate.js";
import { damaged } from "./problems.js";
import type { Extracted } from "./types.js";

const BASE_MEMORY = 512 * 1024 * 1024;

async function read({ format, bytes, file, limits }: Job): Promise<Extracted> {
  if (format === "pdf") return (await import("./pdf.js")).readPdf(bytes, file);
  if (format === "office") return (await import("./office.js")).readOffice(bytes, file, limits);
  if (format === "rtf") return (await import("./rtf.js")).readRtf(bytes);
  return (await import("./html.js")).readHtml(bytes);
}

async function answer(job: Job): Promise<Answer> {
  try {
    // A message between threads turns a Buffer into a plain array of bytes.
    const { buffer, byteOffset, length } = job.bytes;
    return { result: await read({ ...job, bytes: Buffer.from(buffer, byteOffset, length) }) };
  } catch (error) {
    const { code, reason, fix } = error instanceof GptserveError ? error : damaged(job.file, error);
    return { code, reason, fix };
  }
}

/** The main thread stays free to watch memory, since a heap limit does not count unpacked streams. */
function supervise(): void {
  const worker = new Worker(new URL(import.meta.url));
  const die = (): boolean => process.kill(process.pid, "SIGKILL");
  let allowed = BASE_MEMORY;
  worker.on("message", (message: Answer) => process.send?.(message)).on("exit", die);
  process.on("disconnect", die).on("message", (job: Job) => {
    allowed = BASE_MEMORY + 4 * job.limits.maxUnpackedBytes;
    worker.postMessage(job);
  });
  setInterval(() => process.memoryUsage.rss() > allowed && die(), 50);
}

if (isMainThread) supervise();
else {
  // PDF.js leaves promises rejected for damaged objects that no page needs.
  process.on("unhandledRejection", () => {});
  parentPort?.on("message", async (job: Job) => parentPort?.postMessage(await answer(job)));
}
