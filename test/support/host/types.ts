export const BRIDGES = ["window.openai", "MCP Apps"] as const;
export type BridgeName = (typeof BRIDGES)[number];
export type Theme = "light" | "dark";
export type Fields = Record<string, unknown>;

export interface PageOptions {
  html: string;
  theme: Theme;
}

/** What a test can make the host page do, under either bridge. */
export interface PageHost {
  sendInput(input: Fields): unknown;
  sendResult(result: Fields): unknown;
  setTheme(theme: Theme): unknown;
}

declare global {
  interface Window {
    host: PageHost;
    /** Every height that the widget reported. */
    heights: number[];
    startHost(bridge: BridgeName, options: PageOptions): Promise<void>;
    /** Runs in the test's process, which holds the MCP client. */
    callServerTool(name: string, input: Fields): Promise<Fields>;
  }
}
