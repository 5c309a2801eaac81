import type { Fields, ToolResult } from "./result.js";
import type { Run } from "./runs.js";

export type Theme = "light" | "dark";
export type DisplayMode = "inline" | "pip" | "fullscreen";

/** The pixels at each edge that the host's own controls or the device cover. */
export interface SafeArea {
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
  readonly left: number;
}

export type Feature =
  "savedState" | "modelContext" | "displayMode" | "followUp" | "links" | "modal" | "close" | "upload" | "fileLibrary";

/** A file that the host keeps. */
export interface HostFile {
  readonly fileId: string;
  readonly fileName?: string;
  readonly mimeType?: string;
}

/** What the host has told the widget so far. */
export interface HostState {
  readonly theme: Theme;
  readonly locale: string;
  readonly displayMode: DisplayMode;
  readonly safeArea: SafeArea;
  readonly maxHeight?: number | null;
  /** The host's CSS variables, by name. */
  readonly styles?: Fields;
  /** The `@font-face` rules of the fonts that `styles` name. */
  readonly fonts?: string;
  readonly features: Readonly<Partial<Record<Feature, boolean>>>;
  /** The name of the tool that was called, where the host says. */
  readonly tool?: string;
  readonly input?: unknown;
  readonly result?: ToolResult<unknown, unknown>;
  /** No result came in time. */
  readonly isOverdue: boolean;
  /** The run that `result` stands for, and in the end the tool's own result. */
  readonly followed?: { readonly run: Run; readonly result?: ToolResult<unknown, unknown> };
  /** The runs under way that the page follows. */
  readonly going: readonly Run[];
  /** How many components show progress themselves. */
  readonly ownProgress: number;
  /** Signed URLs by workspace path. One from a run has the version of its file and the time when it came. */
  readonly links: Readonly<
    Record<string, { readonly url: string; readonly version?: string; readonly since?: number }>
  >;
  readonly session?: string;
  /** The path and query of the last link to this widget that the user followed. */
  readonly deepLink?: string;
  /** Boxed, so that null and undefined can be saved. */
  readonly saved?: { readonly value?: unknown };
  /** The parameters of the modal that this page shows. */
  readonly modal?: Fields | null;
  /** The kit opened that modal, because the host would not. */
  readonly isModalInPlace?: boolean;
}

/** How a bridge passes on news from the host. A key that is undefined keeps its value. */
export type Publish = (change: Partial<HostState>) => void;

/**
 * What a widget can ask of its host. Each host protocol implements this once.
 * Replies are as the host gave them, and a request that the host lacks or refuses rejects.
 */
export interface Bridge {
  callTool(name: string, input: unknown): Promise<unknown>;
  setHeight(pixels: number): void;
  saveState(value: unknown): Promise<unknown>;
  setModelContext(value: unknown): Promise<unknown>;
  requestDisplayMode(mode: DisplayMode): Promise<unknown>;
  followUp(text: string): Promise<unknown>;
  openLink(url: string): Promise<unknown>;
  close(): Promise<unknown>;
  openModal?(params: Fields): Promise<unknown>;
  uploadFile?(file: File): Promise<unknown>;
  selectFiles?(): Promise<unknown>;
  fileUrl?(fileId: string): Promise<unknown>;
}

/** Sends a request of OpenAI's extensions, which exist only over MCP Apps. */
export type Extensions = (method: string, params: object) => Promise<unknown>;

/** The one object that hooks talk to, whichever bridge is behind it. */
export interface Host extends Bridge {
  /** Beside `window.openai`, the first use opens a connection, which also brings deep links. */
  extensions(): Extensions;
  state(): HostState;
  publish: Publish;
  subscribe(listener: () => void): () => void;
}
