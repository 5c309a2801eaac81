import { mcpAppsBridge } from "./mcp-apps.js";
import { type OpenAiApi, openAiBridge } from "./openai.js";
import type { Host, HostState } from "./types.js";

/** Connects over `window.openai` where the host provides it, and over MCP Apps everywhere else. */
export function connectHost(widgetName: string): Host {
  const listeners = new Set<() => void>();
  let state: HostState = { theme: matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light" };

  function publish(change: Partial<HostState>): void {
    // Hosts repeat themselves, and a repeat must not look like a new result to a widget's effects.
    const news = Object.entries(change).filter(
      ([key, value]) => value !== undefined && JSON.stringify(value) !== JSON.stringify(state[key as keyof HostState]),
    );
    if (news.length === 0) return;
    state = { ...state, ...Object.fromEntries(news) };
    for (const listener of listeners) listener();
  }

  const { openai } = window as { openai?: OpenAiApi };
  return {
    ...(openai ? openAiBridge(openai, publish) : mcpAppsBridge(widgetName, publish)),
    state: () => state,
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}
