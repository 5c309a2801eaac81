import { FIRST_STATE, localeOf } from "./context.js";
import { mcpAppsBridge } from "./mcp-apps.js";
import { type OpenAiApi, openAiBridge } from "./openai.js";
import type { Host, HostState } from "./types.js";

const PATIENCE_MS = 120_000;

/** Connects over `window.openai` where the host provides it, and over MCP Apps everywhere else. */
export function connectHost(widgetName: string): Host {
  const listeners = new Set<() => void>();
  let state: HostState = {
    ...FIRST_STATE,
    theme: matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light",
    locale: localeOf(navigator.language) ?? "en",
  };
  // A host that drops a text or error result says nothing at all, so only time can end the wait.
  const wait = (): ReturnType<typeof setTimeout> => setTimeout(() => publish({ isOverdue: true }), PATIENCE_MS);
  let timer = wait();

  function publish(change: Partial<HostState>): void {
    // Hosts repeat themselves, and a repeat must not look like a new result to a widget's effects.
    const news = Object.entries(change).filter(
      ([key, value]) => value !== undefined && JSON.stringify(value) !== JSON.stringify(state[key as keyof HostState]),
    );
    if (news.length === 0) return;
    state = { ...state, ...Object.fromEntries(news) };
    // The input comes once the user has approved the call, which is when the tool starts.
    if (news.some(([key]) => key === "input")) {
      clearTimeout(timer);
      timer = wait();
      state = { ...state, isOverdue: false };
    }
    for (const listener of listeners) listener();
  }

  const { openai } = window as { openai?: OpenAiApi };
  let apps = openai ? undefined : mcpAppsBridge(widgetName, publish);
  return {
    ...(apps ?? openAiBridge(openai ?? {}, publish)),
    extensions() {
      // All else that this second connection hears, `window.openai` has told already.
      apps ??= mcpAppsBridge(widgetName, ({ deepLink, styles, fonts }) => publish({ deepLink, styles, fonts }));
      return apps.request;
    },
    state: () => state,
    publish,
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}
