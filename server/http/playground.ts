import type { ServerResponse } from "node:http";
import { type RequestHandler, Router } from "express";
import { isObject, type Limits, messageOf } from "../base/index.js";
import type { AppIdentity } from "../mcp/index.js";
import type { ChatReply, Message } from "../model/index.js";
import type { RunEvent } from "../runtime/index.js";
import { readJsonBody } from "./body.js";
import { brandOf } from "./brand.js";
import { openEventStream, type SendEvent } from "./event-stream.js";
import { ownerOnly } from "./owner-guard.js";
import type { Refuse } from "./refuse.js";

export interface PlaygroundParts {
  page(): Promise<string>;
  chat(messages: readonly Message[], signal: AbortSignal): Promise<ChatReply>;
}

/** The playground's server side: its page, news of reloads and calls, and its chat's model. */
export class Playground {
  readonly #parts: PlaygroundParts;
  readonly #listeners = new Map<ServerResponse, SendEvent>();
  #latest = "";
  #revision = 0;

  constructor(parts: PlaygroundParts) {
    this.#parts = parts;
  }

  loaded(problems: readonly { severity: string; text: string }[], model: string | null, app: AppIdentity): void {
    this.#latest = JSON.stringify({ type: "loaded", problems, model, brand: brandOf(app), revision: ++this.#revision });
    this.#broadcast(this.#latest);
  }

  trace(trace: string, event: RunEvent): void {
    this.#broadcast(JSON.stringify({ type: "trace", trace, event }));
  }

  close(): void {
    for (const response of this.#listeners.keys()) response.end();
  }

  /** `mcp` is the MCP endpoint as the owner. */
  router(mcp: RequestHandler, runs: Router, limits: Limits, refuse: Refuse): Router {
    const router = Router().use(ownerOnly(refuse));
    router.get("/", async (_request, response) => {
      const page = await this.#parts.page();
      response.set({ "cache-control": "no-store", "x-frame-options": "DENY" }).type("html").send(page);
    });
    router.all("/mcp", mcp);
    router.use("/runs", runs);
    router.get("/events", (_request, response) => {
      const send = openEventStream(response);
      this.#listeners.set(response, send);
      response.once("close", () => this.#listeners.delete(response));
      send(this.#latest);
    });
    router.post("/chat", async (request, response) => {
      const read = await readJsonBody(request, limits);
      if ("status" in read) return refuse(request, response, read);
      const messages = isObject(read.body) && read.body.messages;
      if (!Array.isArray(messages))
        return refuse(request, response, { status: 400, reason: '"messages" must be a list.' });
      const controller = new AbortController();
      response.once("close", () => controller.abort());
      try {
        response.json(await this.#parts.chat(messages, controller.signal));
      } catch (error) {
        refuse(request, response, { status: 502, reason: messageOf(error) });
      }
    });
    return router;
  }

  #broadcast(json: string): void {
    for (const send of this.#listeners.values()) send(json);
  }
}
