import type { ServerResponse } from "node:http";
import type { JsonObject, Logger, Problem } from "../base/index.js";
import type { LoadOptions, Output, Program, Tool } from "../loader/index.js";
import type { Models } from "../model/index.js";
import type { Caller, ModelReplies, RelayHandler, Runtime, SecretLinks, Vault } from "../runtime/index.js";
import type { Store } from "../store/index.js";
import type { Challenge } from "./access.js";
import type { Middleware } from "./call.js";
import type { Gate, Identity } from "./gate.js";
import type { Route, Verdict } from "./route.js";
import type { CallResult, Catalog, CatalogDraft, Prompt, ResourceProvider, ServedTool, Template } from "./served.js";
import type { CoreSettings } from "./settings/settings.js";

/** What the process is for. `inspect` loads an app to look at it, and calls no tool. */
export type Mode = "serve" | "dev" | "worker" | "run" | "inspect";

/** One folder's worth of behaviour. The core knows features only through this. */
export interface Feature<Settings extends CoreSettings = CoreSettings> {
  readonly name: string;
  /** Default: in every mode but `run`. */
  when?(settings: Settings, mode: Mode): boolean;
  /** All features are set up at once, before `app.parts` and the catalog are filled. It opens nothing: `start` does. */
  setup(app: App<Settings>): Parts | Promise<Parts>;
}

export type Load = (options: LoadOptions) => Promise<Program>;

/** What a feature adds to an app. Hooks run in the order of the features, so a later one sees, or wraps, the earlier. */
export interface Parts {
  /** Wraps the loading of the sources. */
  load?(options: LoadOptions, next: Load): Promise<Program>;
  /** More tools to serve. One that comes from no file keeps its name, and the app's tools make way for it. */
  tools?(program: Program, problems: Problem[]): readonly Tool[] | Promise<readonly Tool[]>;
  /** Replaces some of the tools that are about to be served. */
  choose?(tools: ReadonlyMap<string, Tool>): ReadonlyMap<string, Tool>;
  /** Changes how the tools are listed and what their calls yield. */
  catalog?(draft: CatalogDraft): void;
  /** Steps for a tool's pipeline, outermost first. Asked once a tool. */
  around?(tool: ServedTool): Middleware | readonly Middleware[] | undefined;
  /** A step outside all others, which also sees the results that refusals and failures become. Asked once a tool. */
  outermost?(tool: ServedTool): Middleware | undefined;
  /** Makes the result of a call from its tool's output, or leaves that to the core by giving undefined. */
  present?(output: Output, tool: ServedTool, caller: Caller): Promise<CallResult> | undefined;
  readonly modelReplies?: ModelReplies;
  /** Told of each request's call as it ends. */
  onCall?(tool: string, outcome: string, seconds: number): void;
  /** Programs for the PATH of tools' commands: by name, the file that Node runs. */
  readonly shims?: Readonly<Record<string, string>>;
  /** Carries out what a tool's command asks of us. */
  readonly relay?: RelayHandler;

  /** Asked in turn; templates are tried only after all resources. */
  readonly resources?: ResourceProvider;
  templates?(): readonly Template[];
  /** Of two with one name, that of the later feature is served. */
  prompts?(): readonly Prompt[];
  /** MCP capabilities beyond tools, resources and prompts. */
  readonly capabilities?: Readonly<Record<string, JsonObject>>;

  /** Served wherever the app answers HTTP, a mounted router included. */
  readonly routes?: readonly Route[];
  /** Decides who is calling, in place of the secret link. */
  readonly gate?: Gate;
  /** Tells a caller how to sign in. */
  readonly challenge?: Challenge;
  /** May refuse a request before its route sees it. `identity` is set for a caller whom the gate let in. */
  guard?(response: ServerResponse, access: "page" | "caller", identity?: Identity): Verdict | Promise<Verdict>;
  /** Given by the transport, once it listens. */
  localUrl?(): string;
  /** Stands in for `--public-url`. */
  publicUrl?(): string | undefined;
  /** What keeps the server from serving, if anything does. Anyone may read it. */
  whyNotReady?(): string | undefined | Promise<string | undefined>;
  /** Lines for the owner to read at start. */
  notes?(): readonly string[];

  /** After the first load, and after the server listens. A failure stops the start. */
  start?(): void | Promise<void>;
  /** Takes no more work, and lets what is under way finish. All features drain at once. */
  drain?(): void | Promise<void>;
  /** In reverse order, after all have drained. */
  close?(): void | Promise<void>;
}

/** What connected clients are told without asking. */
export type Change = { readonly list: "tools" | "prompts" | "resources" } | { readonly uri: string };

/** The services that every feature may use. */
export interface App<Settings extends CoreSettings = CoreSettings> {
  readonly mode: Mode;
  readonly log: Logger;
  readonly store: Store;
  readonly vault: Vault;
  readonly links: SecretLinks;
  readonly runtime: Runtime;
  /** Those of the features, in their order. The transport adds its own. */
  readonly parts: Parts[];
  /** These three are replaced by each load. */
  readonly settings: Settings;
  readonly models: Models;
  readonly catalog: Catalog;
  /** Where the server answers on this machine. */
  localUrl(): string;
  /** Where a tunnel or a proxy publishes it. */
  publicUrl(): string | undefined;
  /** Where hosts reach it. */
  baseUrl(): string;
  /** What `make` gives, made once for this app. Features share their services through it. */
  shared<Value>(make: (app: this) => Value): Value;
  /** Text → program → catalog. Calls under way finish with the tools that they started with. */
  load(settings?: Settings): Promise<Catalog>;
  /** Returns what ends the watch. */
  watch(watcher: (change: Change) => void): () => void;
  announce(change: Change): void;
  start(): Promise<void>;
  /** Lets calls finish for a moment, cancels the rest, and ends every process that tools started. */
  close(): Promise<void>;
}
