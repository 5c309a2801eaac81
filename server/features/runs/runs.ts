import { setTimeout as sleep } from "node:timers/promises";
import { GptserveError, type JsonObject, messageOf, overLimit, settlesWithin } from "../../base/index.js";
import type { Caller, RunEvent } from "../../runtime/index.js";
import type { Store } from "../../store/index.js";
import { ActiveRun, type ActiveRunParts } from "./active-run.js";
import { newRunId } from "./journal.js";
import { Lease } from "./lease.js";
import { Sweeper } from "./sweeper.js";
import { RunTable } from "./table.js";
import type { RunControls, RunQueue, StoredRequest } from "./types.js";

const ADOPT_RETRY_MS = 2000;
const QUEUE_MS = 1000;
/** How long a stop waits for the store to take a run back. Failing that, its lease runs out. */
const RELEASE_MS = 3000;

export interface RunsParts extends ActiveRunParts {
  readonly store: Store;
  readonly queue: RunQueue;
  /** Apps that share a store each work on their own runs. */
  readonly app: string;
  /** False while there is no store yet, which is then not made just to be looked at. */
  readonly hasStore: () => boolean;
  readonly callerOf: (stored: StoredRequest["caller"]) => Caller;
  /** Carries out a stored request, and gives its MCP result. */
  readonly perform: (request: StoredRequest, controls: RunControls) => Promise<JsonObject>;
  /** The MCP result for a failure. */
  readonly failure: (error: unknown, caller: Caller) => JsonObject;
}

/** A call whose caller is still waiting. */
export interface LiveCall {
  readonly caller: Caller;
  readonly signal: AbortSignal;
  readonly onEvent?: (event: RunEvent) => void;
}

/** Starts runs, and works on them. An id is handed out only for what is in the store. */
export class Runs {
  readonly table: RunTable;
  readonly #parts: RunsParts;
  readonly #held = new Map<string, { run: ActiveRun; lease: Lease; ended: Promise<void> }>();
  readonly #closing = new AbortController();

  constructor(parts: RunsParts) {
    this.#parts = parts;
    this.table = new RunTable(parts.store);
  }

  /** Does `work` here. If that takes longer than `backgroundAfter`, it goes on as a run, and the run's id is the answer. */
  async call<Result extends JsonObject>(
    request: StoredRequest,
    live: LiveCall,
    work: (controls: RunControls) => Promise<Result>,
  ): Promise<Result | string> {
    live.signal.throwIfAborted();
    const run = new ActiveRun(this.#parts, live.caller);
    const forward = (): void => run.stop(live.signal.reason);
    live.signal.addEventListener("abort", forward);
    run.listener = live.onEvent;
    try {
      const working = work(run);
      for (
        let wait = this.#parts.limits.backgroundAfter * 1000;
        !(await settlesWithin(working, wait));
        wait = ADOPT_RETRY_MS
      ) {
        if (await this.#adopt(run, request, working)) return run.ref.id;
      }
      return await working;
    } finally {
      live.signal.removeEventListener("abort", forward);
      run.listener = undefined;
    }
  }

  async enqueue(request: StoredRequest): Promise<string> {
    const { queue, app, limits, log } = this.#parts;
    const id = newRunId();
    let isStored: boolean;
    try {
      isStored = await this.table.add(id, app, request, limits.maxQueuedRuns);
    } catch (error) {
      log.error(`a run could not be stored: ${messageOf(error)}`);
      throw new GptserveError("unavailable", "the run was not started, because it could not be stored", {
        fix: "Try again shortly.",
      });
    }
    if (!isStored) throw overLimit("the server is busy: this run", "maxQueuedRuns", limits);
    // It is stored, so a sweep will find it even if this fails.
    await settlesWithin(queue.add(id), QUEUE_MS);
    return id;
  }

  async cancel(id: string): Promise<void> {
    if (await this.table.cancel(id))
      this.#held.get(id)?.run.stop(new GptserveError("cancelled", "the run was cancelled"));
  }

  /** Takes runs from the queue, those of dead processes included. */
  async startWorking(): Promise<void> {
    const { queue, log } = this.#parts;
    const work = (id: string): Promise<void> =>
      this.#work(id).catch((error: unknown) => log.warn(`a run could not start: ${messageOf(error)}`));
    // A queue in memory would pass on the fields of whichever request woke it.
    const blank = { requestId: undefined, userId: undefined, tool: undefined };
    await queue.consume((id) => log.within?.({ ...blank, runId: id.slice(0, 10) }, () => work(id)) ?? work(id));
    void this.#sweepUntilClosed();
  }

  /** Lets the steps under way finish, starts no others, and gives the runs back to be resumed. */
  async close(): Promise<void> {
    this.#closing.abort();
    const closed = this.#parts.queue.close().catch(() => {});
    const held = [...this.#held.values()];
    for (const { run } of held) run.journal.pause();
    const deadline = Date.now() + this.#parts.limits.drainTimeout * 1000;
    while (held.some(({ run }) => run.journal.busy > 0) && Date.now() < deadline) await sleep(25);
    await Promise.all(
      held.map(async ({ run, lease, ended }) => {
        // One whose last step just ended is about to store its result.
        await settlesWithin(ended, 200);
        run.stop(new GptserveError("cancelled", "the server is stopping"));
        await settlesWithin(
          ended.then(() => lease.release()),
          RELEASE_MS,
        );
      }),
    );
    await closed;
  }

  /** On failure the call simply goes on with its caller waiting. */
  async #adopt(run: ActiveRun, request: StoredRequest, working: Promise<JsonObject>): Promise<boolean> {
    const { store, app, hooks, limits, log } = this.#parts;
    if (this.#closing.signal.aborted || this.#held.size >= limits.maxQueuedRuns) return false;
    const lease = new Lease(store, run.ref.id);
    try {
      // Once the run is being written its steps must wait for the store, so we first see that it takes writes.
      const hasEnded = working.then(
        () => true,
        () => true,
      );
      if (await Promise.race([hasEnded, store.checkWritable()])) return false;
      await run.becomeDurable(lease, (steps) => lease.adopt(run.ref, app, request, steps));
    } catch (error) {
      log.warn(`a long call could not be stored as a run: ${messageOf(error)}`);
      return false;
    }
    void this.#hold(run, lease, request, working);
    // The next step saves the same files, should this fail.
    await hooks.afterStep?.(run.ref).catch(() => {});
    return true;
  }

  async #work(id: string): Promise<void> {
    const { store, hooks, callerOf, perform, limits } = this.#parts;
    const lease = new Lease(store, id);
    const claimed = this.#closing.signal.aborted || this.#held.has(id) ? undefined : await lease.claim();
    if (!claimed) return;
    const run = new ActiveRun(this.#parts, callerOf(claimed.request.caller), { ...claimed, id });
    await hooks.beforeRun?.(run.ref);
    await run.becomeDurable(lease, async () => {});
    if (this.#closing.signal.aborted) return lease.release();
    const isPoison = claimed.attempts > limits.maxRunAttempts;
    const { request } = claimed;
    const work = (): Promise<void> =>
      this.#hold(
        run,
        lease,
        request,
        isPoison ? Promise.reject(overLimit("this run", "maxRunAttempts", limits)) : perform(request, run),
      );
    await (this.#parts.log.within?.({ userId: run.caller.id, tool: request.tool }, work) ?? work());
  }

  #hold(run: ActiveRun, lease: Lease, { tool }: StoredRequest, working: Promise<JsonObject>): Promise<void> {
    const { id } = run.ref;
    const ended = run
      .seeThrough(
        lease,
        working.catch((error: unknown) => this.#parts.failure(error, run.caller)),
      )
      .catch(() => undefined)
      .then((result) => {
        this.#held.delete(id);
        this.#parts.log.info(
          `run ${id.slice(0, 10)}… of ${tool} ${!result ? "stopped" : result.isError ? "failed" : "succeeded"}`,
        );
      });
    this.#held.set(id, { run, lease, ended });
    return ended;
  }

  async #sweepUntilClosed(): Promise<void> {
    const { store, app, limits, queue, hooks, hasStore, log } = this.#parts;
    const sweeper = new Sweeper(store, app, limits);
    const { signal } = this.#closing;
    let lastFailure = "";
    // The first pause lets a starting server answer before it opens the store.
    for (
      let pause = 100;
      await sleep(pause, true, { signal, ref: false }).catch(() => false);
      pause = (limits.runLease * 1000) / 5
    ) {
      try {
        if (!hasStore()) continue;
        for (const id of await sweeper.neglected()) await queue.add(id);
        if (await sweeper.expire()) await hooks.onSweep?.();
        lastFailure = "";
      } catch (error) {
        if (!signal.aborted && lastFailure !== messageOf(error))
          log.warn(`runs cannot be looked after: ${messageOf(error)}`);
        lastFailure = messageOf(error);
      }
    }
  }
}
