export const BRIDGES = ["window.openai", "MCP Apps"] as const;
export type BridgeName = (typeof BRIDGES)[number];
export type Theme = "light" | "dark";
export type Fields = Record<string, unknown>;

/** What the host tells a widget about its surroundings. */
export interface Context {
  theme?: Theme;
  locale?: string;
  displayMode?: "inline" | "pip" | "fullscreen";
  safeArea?: { top: number; right: number; bottom: number; left: number };
  maxHeight?: number;
  /** Reaches the widget over MCP Apps, also beside `window.openai`. */
  styles?: { variables?: Record<string, string>; css?: { fonts?: string } };
  /** The path and query of a link into the widget. */
  deepLink?: string;
}

export interface PageOptions {
  html: string;
  /** The definition of the tool that was called, for a host that passes it on. */
  tool?: Fields;
  context: Context;
  /** The host offers tool calls and nothing else. */
  bare?: boolean;
  /** What the host saved for an earlier instance, in the bridge's own shape. */
  saved?: Fields;
}

/** What the widget has asked of the host. */
export interface Seen {
  /** In the bridge's own shape. */
  saved?: Fields;
  /** The saved value, as the widget gave it. */
  state?: unknown;
  /** As the text that the model would read. */
  modelContext?: string;
  followUps: string[];
  links: string[];
  displayModes: string[];
  uploads: string[];
  closed: boolean;
  /** The file of a file entry point, which a test puts here. */
  file?: { uri: string; text?: string; blob?: string; writable?: boolean; version: number };
}

/** What a test can make the host page do, under either bridge. */
export interface PageHost {
  sendInput(input: Fields): unknown;
  sendResult(result: Fields, dropMeta?: boolean): unknown;
  setContext(context: Context): unknown;
}

declare global {
  interface Window {
    host: PageHost;
    /** Every height that the widget reported. */
    heights: number[];
    seen: Seen;
    /** Runs in the test's process, which outlives the page. */
    keepState(saved: Fields): Promise<void>;
    startHost(bridge: BridgeName, options: PageOptions): Promise<void>;
    /** Runs in the test's process, which holds the MCP client. */
    callServerTool(name: string, input: Fields): Promise<Fields>;
  }
}
