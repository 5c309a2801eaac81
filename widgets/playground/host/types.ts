import type { Fields } from "../../kit/host/result.js";
import type { Call, DisplayMode, Settings, Tool } from "../types.js";

/** All that a widget may know. */
export interface Scene extends Settings {
  readonly tool: Tool;
  readonly call: Call;
  readonly state: unknown;
  readonly maxHeight: number;
  readonly insets: Readonly<Record<"top" | "right" | "bottom" | "left", number>>;
  readonly deepLink?: string;
  /** Set for the frame of a modal: its parameters. */
  readonly modal?: Fields;
}

/** All that a widget may ask for. The arguments come from the widget, so none is trusted. */
export interface Actions {
  callTool(name: unknown, input: unknown): Promise<unknown>;
  saveState(state: unknown): void;
  tellModel(context: unknown): void;
  followUp(text: string): void;
  offerLink(label: string, url: unknown): void;
  requestMode(mode: unknown): { mode: DisplayMode };
  openModal(options: Fields): void;
  close(): void;
  resize(height: unknown): void;
  report(kind: "violation" | "error", text: string): void;
}

export interface Link {
  scene(): Scene;
  actions(): Actions;
  send(label: string, message: Fields): void;
}

/** The host's end of a bridge, for one frame. */
export interface HostEnd {
  /** A script that must run before the widget does. */
  readonly script: string;
  receive(message: Fields): void;
  /** Tells the widget what has changed in the scene. */
  update(): void;
}
