import { untilAborted } from "../../base/index.js";

interface RunningJob<Result> {
  readonly job: string;
  readonly result: Promise<Result>;
  readonly controller: AbortController;
  waiting: number;
}

/** Work that parallel calls share. A queue does one job at a time, which stops only when all who want it have left. */
export class SharedJobs<Result> {
  readonly #queues = new Map<string, RunningJob<Result>>();

  async run(
    queue: string,
    job: string,
    signal: AbortSignal,
    work: (signal: AbortSignal) => Promise<Result>,
  ): Promise<Result> {
    let running = this.#queues.get(queue);
    while (running && (running.job !== job || running.controller.signal.aborted)) {
      await untilAborted(Promise.allSettled([running.result]), signal);
      running = this.#queues.get(queue);
    }
    signal.throwIfAborted();
    if (!running) {
      const controller = new AbortController();
      const result = work(controller.signal).finally(() => this.#queues.delete(queue));
      running = { job, result, controller, waiting: 0 };
      this.#queues.set(queue, running);
    }
    running.waiting++;
    try {
      return await untilAborted(running.result, signal);
    } finally {
      if (--running.waiting === 0 && signal.aborted) running.controller.abort(signal.reason);
    }
  }
}
