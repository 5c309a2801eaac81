import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import {
  ResultSchema,
  type ServerNotification,
  type ServerRequest,
  SetLevelRequestSchema,
} from "@modelcontextprotocol/sdk/types.js";
import type { JsonObject } from "../../base/index.js";
import { type App, elicitByError, takesUrls } from "../../core/index.js";
import type { Caller } from "../../runtime/index.js";
import { dispatch } from "./legacy-methods.js";
import { LOG_LEVELS } from "./revisions.js";
import { serverInfoOf } from "./server-info.js";
import { Subscriptions } from "./subscriptions.js";

/** The SDK's server for one session. Each request brings its caller in `authInfo`, since scopes may change. */
export function createSessionServer(app: App, onClose: () => void): Server {
  const { info, ...options } = serverInfoOf(app, true);
  const server = new Server(info, options);
  const subscriptions = new Subscriptions(app, (note) => server.notification(note));
  let threshold = 0;
  server.onclose = () => {
    subscriptions.end();
    onClose();
  };
  if (options.capabilities.logging) {
    server.setRequestHandler(SetLevelRequestSchema, ({ params }) => {
      threshold = LOG_LEVELS.indexOf(params.level);
      return {};
    });
  }
  server.fallbackRequestHandler = async (message, { authInfo, signal, sendNotification, sendRequest }) => {
    if (message.method === "resources/subscribe") return subscriptions.add(message.params?.uri);
    if (message.method === "resources/unsubscribe") return subscriptions.remove(message.params?.uri);
    const capabilities = server.getClientCapabilities();
    const timeout = app.settings.answerTimeout * 1000;
    const notify = (method: string, params: JsonObject): void =>
      void sendNotification({ method, params } as ServerNotification).catch(() => {});
    return dispatch(app, message, {
      caller: authInfo?.extra?.caller as Caller,
      signal,
      notify,
      capabilities,
      elicit: takesUrls(capabilities) ? elicitByError : undefined,
      ask: (method, params) => sendRequest({ method, params } as ServerRequest, ResultSchema, { signal, timeout }),
      log(level, data) {
        if (LOG_LEVELS.indexOf(level) >= threshold) notify("notifications/message", { level, data });
      },
    });
  };
  return server;
}
