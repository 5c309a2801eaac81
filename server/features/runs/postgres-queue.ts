import { setTimeout as sleep } from "node:timers/promises";
import type { Runner, RunnerOptions, WorkerUtils } from "graphile-worker";
import { type Logger, messageOf, settlesWithin, untilAborted } from "../../base/index.js";
import { type Connections, createPool, type Store } from "../../store/index.js";
import type { RunQueue } from "./types.js";

const TASK = "gptserve_run";
/** A new job is announced by NOTIFY. Polling only covers the time in which that connection is down. */
const POLL_MS = 2000;
/** A worker keeps one of them for NOTIFY. */
const POOL_SIZE = { direct: 4, pooler: 2 };
const RETRY_MS = 2000;
const CLEAN_UP_MS = 3_600_000;
const CLOSE_MS = 2000;

export interface PostgresQueueParts {
  readonly store: Store;
  readonly url: string;
  readonly concurrency: number;
  readonly log: Logger;
}

interface Connection {
  readonly options: RunnerOptions;
  readonly connections: Connections;
  readonly utils: WorkerUtils;
}

/**
 * Wakes workers through graphile-worker. That keeps a dead worker's job locked for four hours, which does no harm:
 * the lease is in the run's row, and a run whose lease is stale gets a new job.
 */
export class PostgresQueue implements RunQueue {
  readonly #parts: PostgresQueueParts;
  readonly #closing = new AbortController();
  #connecting: Promise<Connection> | undefined;
  #consuming: Promise<void> | undefined;

  constructor(parts: PostgresQueueParts) {
    this.#parts = parts;
  }

  async add(runId: string): Promise<void> {
    const { utils } = await this.#connect();
    await utils.addJob(TASK, { runId }, { jobKey: runId, jobKeyMode: "preserve_run_at", maxAttempts: 1 });
  }

  async consume(work: (runId: string) => Promise<void>): Promise<void> {
    this.#consuming = this.#keepConsuming(work);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    let connection: Connection | undefined;
    const release = async (): Promise<void> => {
      connection = await this.#connecting?.catch(() => undefined);
      await this.#consuming;
      await connection?.utils.release();
      await connection?.connections.close();
    };
    // With the database down, graphile-worker would go on trying to mark its jobs as done.
    await settlesWithin(release(), CLOSE_MS);
    await connection?.connections.close(0);
  }

  /** A runner gives up in a long outage, and is then replaced. */
  async #keepConsuming(work: (runId: string) => Promise<void>): Promise<void> {
    const { signal } = this.#closing;
    while (!signal.aborted) {
      let runner: Runner | undefined;
      let cleaning: NodeJS.Timeout | undefined;
      try {
        const { options, utils } = await this.#connect();
        const cleanUp = (): Promise<void> => utils.cleanup({ tasks: ["DELETE_PERMAFAILED_JOBS"] }).catch(() => {});
        await cleanUp();
        cleaning = setInterval(cleanUp, CLEAN_UP_MS);
        const { run } = await import("graphile-worker");
        runner = await run({ ...options, taskList: { [TASK]: (job) => work((job as { runId: string }).runId) } });
        // When it cannot mark a job as done it starts to shut down, but may never finish doing so.
        const givesUp = new Promise((resolve) => runner?.events.once("pool:gracefulShutdown", resolve));
        await untilAborted(Promise.race([runner.promise, givesUp]), signal);
      } catch (error) {
        if (!signal.aborted) this.#parts.log.warn(`the run queue is unavailable, trying again: ${messageOf(error)}`);
      }
      clearInterval(cleaning);
      const stopped = untilAborted(runner?.stop() ?? Promise.resolve(), AbortSignal.timeout(CLOSE_MS));
      await Promise.allSettled([stopped, sleep(RETRY_MS, undefined, { signal })]);
    }
  }

  #connect(): Promise<Connection> {
    // Through the store, which first refuses a newer version, and lets one process at a time make the queue's tables.
    this.#connecting ??= this.#parts.store
      .exclusively("queue", () => connect(this.#parts))
      .catch((error: unknown) => {
        this.#connecting = undefined;
        throw error;
      });
    return this.#connecting;
  }
}

async function connect({ url, concurrency }: PostgresQueueParts): Promise<Connection> {
  const graphile = await import("graphile-worker");
  const connections = await createPool(url, POOL_SIZE);
  const options: RunnerOptions = {
    pgPool: connections.pool,
    schema: "gptserve_queue",
    concurrency,
    pollInterval: POLL_MS,
    noHandleSignals: true,
    noPreparedStatements: true,
    parsedCronItems: [],
    logger: new graphile.Logger(() => () => {}),
    // Only in batches is a failure to mark a job retried; otherwise it is an unhandled rejection.
    preset: { worker: { completeJobBatchDelay: 0, failJobBatchDelay: 0 } },
  };
  try {
    return { options, connections, utils: await graphile.makeWorkerUtils(options) };
  } catch (error) {
    await connections.close();
    throw error;
  }
}
