import { GptserveError } from "../../base/index.js";
import type { Answers } from "./exchange.js";

/** What a `notifications/cancelled` must match. All clients number their requests alike, so an id alone is not enough. */
export interface RequestName {
  readonly user: string;
  readonly session: unknown;
  readonly id: unknown;
}

/** The requests under way outside a session, each with the signal that ends it. */
export class ActiveRequests {
  readonly #names = new Map<AbortController, RequestName>();

  async run<Result>(
    name: RequestName,
    answers: Answers,
    work: (signal: AbortSignal) => Result | Promise<Result>,
  ): Promise<Result> {
    const controller = new AbortController();
    this.#names.set(controller, name);
    answers.onAbandon(() => abort(controller, "the caller hung up"));
    try {
      return await work(controller.signal);
    } finally {
      this.#names.delete(controller);
    }
  }

  cancel({ user, session, id }: RequestName): void {
    if (!session) return;
    for (const [controller, name] of this.#names) {
      if (name.user === user && name.session === session && name.id === id) abort(controller, "the call was cancelled");
    }
  }

  cancelAll(): void {
    for (const controller of this.#names.keys()) abort(controller, "the server is stopping");
  }
}

function abort(controller: AbortController, reason: string): void {
  controller.abort(new GptserveError("cancelled", reason));
}
