import { GptserveError, isObject, type JsonObject } from "../base/index.js";
import type { Elicited, LogLevel, Peer, Sampled } from "../loader/index.js";
import { describeErrors, validatorFor } from "../runtime/index.js";
import type { ProgressReporter } from "./progress.js";
import type { RequestContext } from "./request.js";

/** A handler's way to the client, for as long as that waits for the call. */
export class CallPeer implements Peer {
  #context: RequestContext | undefined;
  readonly #progress: ProgressReporter | undefined;

  constructor(context: RequestContext, progress: ProgressReporter | undefined) {
    this.#context = context;
    this.#progress = progress;
  }

  end(): void {
    this.#context = undefined;
  }

  progress(progress: number, total?: number, message?: string): void {
    if (this.#context) this.#progress?.report(progress, total, message);
  }

  log(level: LogLevel, data: unknown): void {
    if (this.#context?.log) this.#context.log(level, data);
    else this.#context?.notify("notifications/message", { level, data });
  }

  async elicit(params: Parameters<Peer["elicit"]>[0]): Promise<Elicited> {
    const { action, content = {} } = await this.#ask("elicitation", "elicitation/create", params);
    if (action === "decline" || action === "cancel") return { action };
    if (action !== "accept") throw badAnswer("it has no action");
    const validate = validatorFor(params.requestedSchema);
    if (!validate(content)) throw badAnswer(describeErrors(validate.errors ?? []));
    return { action, content: content as JsonObject };
  }

  async sample(params: JsonObject): Promise<Sampled> {
    const answer = await this.#ask("sampling", "sampling/createMessage", params);
    if (!answer.content || typeof answer.model !== "string") throw badAnswer("it lacks content or a model");
    return answer as unknown as Sampled;
  }

  async #ask(capability: string, method: string, params: JsonObject): Promise<JsonObject> {
    if (!this.#context)
      throw new GptserveError("unavailable", "the client no longer waits for this call, so it cannot be asked");
    const { ask, questions, capabilities } = this.#context;
    if (!ask && !questions) {
      throw new GptserveError("unavailable", `${capability} needs a session with a client of the 2025 revisions`, {
        fix: "The owner can turn sessions on with --stateful.",
      });
    }
    // Under 2026-07-28 the SDK refuses the call itself, with the error that the protocol prescribes.
    if (ask && !(isObject(capabilities) && capabilities[capability])) {
      throw new GptserveError("unavailable", `this client does not support ${capability}`);
    }
    const answer = await (ask ? ask(method, params) : questions?.ask(method, params));
    return isObject(answer) ? answer : {};
  }
}

function badAnswer(reason: string): GptserveError {
  return new GptserveError("invalid", `the client's answer does not fit the question: ${reason}`);
}
