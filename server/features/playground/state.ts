import type { ServerResponse } from "node:http";
import { describeProblem, type JsonObject, type Problem } from "../../base/index.js";
import type { App } from "../../core/index.js";
import { brandOf, openEventStream, type SendEvent } from "../../transport/http/index.js";
import { ProgramReloader } from "./program.js";

/** What the playground's routes and the watcher of the files share. */
export function createDevState(): { readonly news: News; readonly programs: ProgramReloader } {
  return { news: new News(), programs: new ProgramReloader() };
}

/** Tells the open playgrounds of loads and calls. */
export class News {
  readonly #listeners = new Map<ServerResponse, SendEvent>();
  #latest: JsonObject = {};
  #revision = 0;

  loaded({ models, catalog }: App, found: readonly Problem[]): void {
    const problems = found.map((problem) => ({ severity: problem.severity, text: describeProblem(problem) }));
    const model = models.canServe(models.defaultModel) ? models.defaultModel : null;
    this.#latest = { type: "loaded", problems, model, brand: brandOf(catalog.identity), revision: ++this.#revision };
    this.broadcast(this.#latest);
  }

  broadcast(event: JsonObject): void {
    for (const send of this.#listeners.values()) send(JSON.stringify(event));
  }

  follow(response: ServerResponse): void {
    const send = openEventStream(response);
    this.#listeners.set(response, send);
    response.once("close", () => this.#listeners.delete(response));
    send(JSON.stringify(this.#latest));
  }

  close(): void {
    for (const response of this.#listeners.keys()) response.end();
  }
}
