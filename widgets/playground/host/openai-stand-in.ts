import type { Fields } from "../../kit/host/result.js";

/** Makes `window.openai`. It runs inside the widget's frame, from its source text, so it can use no import. */
export function installOpenAi(globals: Fields, methods: readonly string[]): void {
  const waiting = new Map<number, (reply: Fields) => void>();
  const openai: Fields = { ...globals };
  let lastId = 0;

  function setGlobals(changed: Fields): void {
    Object.assign(openai, changed);
    dispatchEvent(new CustomEvent("openai:set_globals", { detail: { globals: changed } }));
  }

  for (const method of methods) {
    openai[method] = (...args: unknown[]): Promise<unknown> =>
      new Promise((resolve, reject) => {
        waiting.set(++lastId, ({ result, error }) => (error ? reject(new Error(String(error))) : resolve(result)));
        parent.postMessage({ id: lastId, method, args }, "*");
        if (method === "setWidgetState") setGlobals({ widgetState: args[0] });
      });
  }
  addEventListener("message", ({ source, data }) => {
    if (source !== parent || data.jsonrpc) return;
    if (data.globals) setGlobals(data.globals);
    waiting.get(data.id)?.(data);
    waiting.delete(data.id);
  });
  Object.assign(window, { openai });
  parent.postMessage({ method: "ready" }, "*");
}
