import type { Request, Response } from "express";
import { isObject, messageOf } from "../../base/index.js";
import type { App, CallerRoute, Parts, Route, Verdict } from "../../core/index.js";
import type { RunEvent } from "../../runtime/index.js";
import { mcpHandler, readJsonBody } from "../../transport/http/index.js";
import { createRuns, UNKNOWN_RUN } from "../runs/index.js";
import type { Settings } from "../settings.js";
import { loadPlayground } from "../widgets/index.js";
import { chatTurn } from "./chat.js";
import { createDevState } from "./state.js";

const LISTED_RUNS = 100;

/** The playground's server side: its page, the owner's endpoint, news of reloads and calls, and its chat's model. */
export function setup(app: App<Settings>): Parts {
  const { news, programs } = app.shared(createDevState);
  const { runs, streams } = app.shared(createRuns);
  const route = (method: CallerRoute["method"], path: string, handle: CallerRoute["handle"]): Route => ({
    ...{ method, handle, access: "owner" },
    path: `/playground${path}`,
  });
  return {
    load: (options, next) => programs.load(options, next),
    around: () => (call, next) => {
      const trace = call.request?.params._meta?.["gptserve/trace"];
      if (typeof trace !== "string") return next(call);
      const onEvent = (event: RunEvent): void => {
        call.onEvent?.(event);
        news.broadcast({ type: "trace", trace, event });
      };
      return next({ ...call, onEvent });
    },
    routes: [
      route("get", "", async (_request, response) => {
        const page = await loadPlayground({ cacheDir: app.settings.cacheDir, limits: app.settings });
        response.set({ "cache-control": "no-store", "x-frame-options": "DENY" }).type("html").send(page);
      }),
      route("all", "/mcp", mcpHandler(app)),
      route("get", "/events", (_request, response) => news.follow(response)),
      route("post", "/chat", (request, response) => answerChat(app, request, response)),
      route("get", "/runs", async (_request, response) => {
        response.json({ runs: await runs.table.list({ limit: LISTED_RUNS }) });
      }),
      route("get", "/runs/:runId/events", (request, response) =>
        streams.open(request, response, { callerKey: "owner" }),
      ),
      route("post", "/runs/:runId/cancel", async (request, response) => {
        const run = await runs.table.get(String(request.params.runId));
        if (!run) return UNKNOWN_RUN;
        response.json({ cancelled: await runs.table.cancel(run.id) });
      }),
    ],
    drain: () => news.close(),
  };
}

async function answerChat(app: App, request: Request, response: Response): Promise<Verdict> {
  const read = await readJsonBody(request, app.settings);
  if ("status" in read) return read;
  const messages = isObject(read.body) && read.body.messages;
  if (!Array.isArray(messages)) return { status: 400, reason: '"messages" must be a list.' };
  const controller = new AbortController();
  response.once("close", () => controller.abort());
  try {
    response.json(await chatTurn(app, messages, controller.signal));
  } catch (error) {
    return { status: 502, reason: messageOf(error) };
  }
}
