import type { Fields } from "../kit/host/result.js";

export interface Tool {
  readonly name: string;
  readonly title?: string;
  readonly description?: string;
  readonly icons?: readonly { readonly src: string }[];
  readonly inputSchema: Fields;
  readonly annotations?: { readonly readOnlyHint?: boolean; readonly destructiveHint?: boolean };
  readonly _meta?: Fields;
}

export interface CallResult {
  readonly content?: readonly Fields[];
  readonly structuredContent?: Fields;
  readonly isError?: boolean;
  readonly _meta?: Fields;
}

/** One call of a tool. Its id is also the id of its trace. */
export interface Call {
  readonly id: string;
  readonly tool: string;
  readonly input: Fields;
  readonly result?: CallResult;
  readonly milliseconds?: number;
}

export const BRIDGES = ["window.openai", "MCP Apps"] as const;
export type BridgeName = (typeof BRIDGES)[number];

export const DISPLAY_MODES = ["inline", "pip", "fullscreen"] as const;
export type DisplayMode = (typeof DISPLAY_MODES)[number];

/** The host that the playground acts as. */
export interface Settings {
  readonly bridge: BridgeName;
  readonly theme: "light" | "dark";
  readonly locale: string;
  readonly device: "desktop" | "phone";
  readonly displayMode: DisplayMode;
}
