import type { ToolResult } from "./result.js";

export type Theme = "light" | "dark";

/** What the host has told the widget so far. */
export interface HostState {
  readonly theme: Theme;
  readonly input?: unknown;
  readonly result?: ToolResult<unknown, unknown>;
}

/** How a bridge passes on news from the host. A key that is undefined keeps its value. */
export type Publish = (change: Partial<HostState>) => void;

/** What a widget can ask of its host. Each host protocol implements this once. */
export interface Bridge {
  /** Resolves to the host's reply as it came. */
  callTool(name: string, input: unknown): Promise<unknown>;
  setHeight(pixels: number): void;
}

/** The one object that hooks talk to, whichever bridge is behind it. */
export interface Host extends Bridge {
  state(): HostState;
  subscribe(listener: () => void): () => void;
}
