import { type Fields, fieldsOf } from "./result.js";

export interface Rpc {
  request(method: string, params: object): Promise<unknown>;
  notify(method: string, params?: object): void;
}

export type Handlers = Readonly<Record<string, (params: Fields) => void>>;

/** JSON-RPC with the parent window. A request from the host that has a handler gets an empty result. */
export function connectToParent(handlers: Handlers): Rpc {
  const waiting = new Map<unknown, (reply: Fields) => void>();
  // Beside `window.openai`, the host's own script may number its requests to the same window from 1.
  let lastId = "openai" in window ? 1_000_000 : 0;
  // A sandboxed frame cannot know its host's origin, so messages are checked by their source window.
  const send = (message: Fields): void => window.parent.postMessage({ jsonrpc: "2.0", ...message }, "*");

  window.addEventListener("message", ({ source, data }) => {
    const message = fieldsOf(data);
    if (source !== window.parent || message?.jsonrpc !== "2.0") return;
    const { id, method, params } = message;
    if (typeof method !== "string") {
      waiting.get(id)?.(message);
      waiting.delete(id);
      return;
    }
    const handler = Object.hasOwn(handlers, method) ? handlers[method] : undefined;
    handler?.(fieldsOf(params) ?? {});
    if (id === undefined) return;
    send(handler ? { id, result: {} } : { id, error: { code: -32601, message: `Unknown method ${method}` } });
  });

  return {
    request: (method, params) =>
      new Promise((resolve, reject) => {
        if (window.parent === window) throw new Error("This page is a widget, and works only inside a chat.");
        waiting.set(++lastId, ({ result, error }) => (error ? reject(error) : resolve(result)));
        send({ id: lastId, method, params });
      }),
    notify: (method, params = {}) => send({ method, params }),
  };
}
