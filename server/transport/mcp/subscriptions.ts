import { type JsonObject, messageOf, overLimit } from "../../base/index.js";
import { type App, INVALID_PARAMS, RpcError, SERVER_ERROR } from "../../core/index.js";

const MAX_URI_LENGTH = 8192;

/** Tells one connected client of changes: to the lists, and to the resources that it chose. */
export class Subscriptions {
  readonly #app: App;
  readonly #uris = new Set<unknown>();
  readonly end: () => void;

  /** `everyUri` is for an SDK that does the choosing itself. */
  constructor(app: App, send: (note: { method: string; params?: JsonObject }) => Promise<void>, everyUri = false) {
    this.#app = app;
    this.end = app.watch((change) => {
      if ("list" in change) send({ method: `notifications/${change.list}/list_changed` }).catch(() => {});
      else if (everyUri || this.#uris.has(change.uri))
        send({ method: "notifications/resources/updated", params: change }).catch(() => {});
    });
  }

  add(uri: unknown): JsonObject {
    const limits = this.#app.settings;
    if (typeof uri !== "string" || uri.length > MAX_URI_LENGTH) {
      throw new RpcError(INVALID_PARAMS, `"uri" must be a string of at most ${MAX_URI_LENGTH} characters`);
    }
    if (!this.#uris.has(uri) && this.#uris.size >= limits.maxSubscriptions) {
      throw new RpcError(SERVER_ERROR, messageOf(overLimit("this subscription", "maxSubscriptions", limits)));
    }
    this.#uris.add(uri);
    return {};
  }

  remove(uri: unknown): JsonObject {
    this.#uris.delete(uri);
    return {};
  }
}
