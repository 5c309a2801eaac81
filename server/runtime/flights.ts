import { untilAborted } from "../base/index.js";

interface Flight<Result> {
  readonly job: string;
  readonly result: Promise<Result>;
  readonly controller: AbortController;
  waiting: number;
}

/** Work that parallel calls share. A lane does one job at a time, which stops only when all who want it have left. */
export class Flights<Result> {
  readonly #lanes = new Map<string, Flight<Result>>();

  async run(
    lane: string,
    job: string,
    signal: AbortSignal,
    work: (signal: AbortSignal) => Promise<Result>,
  ): Promise<Result> {
    let flight = this.#lanes.get(lane);
    while (flight && (flight.job !== job || flight.controller.signal.aborted)) {
      await untilAborted(Promise.allSettled([flight.result]), signal);
      flight = this.#lanes.get(lane);
    }
    signal.throwIfAborted();
    if (!flight) {
      const controller = new AbortController();
      const result = work(controller.signal).finally(() => this.#lanes.delete(lane));
      flight = { job, result, controller, waiting: 0 };
      this.#lanes.set(lane, flight);
    }
    flight.waiting++;
    try {
      return await untilAborted(flight.result, signal);
    } finally {
      if (--flight.waiting === 0 && signal.aborted) flight.controller.abort(signal.reason);
    }
  }
}
