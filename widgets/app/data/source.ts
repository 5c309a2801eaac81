import type { ToolResult } from "gptserve/widget";
import type { FormSpec, HomeScreen, Screen } from "../../../server/features/screens/types.js";
import type { CallTarget } from "../../ui/index.js";
import type { Call } from "./calls.js";
import { type Fields, fieldsOf, keyOf, valueAt } from "./values.js";

export type Success = Extract<ToolResult, { status: "success" }>;
export type Failed = Extract<ToolResult, { status: "error" }>;

/** A tool's result, and how to show it. Without a screen, the result's shape decides. */
export interface Reply {
  readonly result: ToolResult;
  readonly screen?: Screen;
}

export type Described<Value> = ({ readonly failed?: undefined } & Value) | { readonly failed: Failed };

export const failed = (error: string): Failed => ({ status: "error", error });

export function screenIn(result: ToolResult): Screen | HomeScreen | undefined {
  const metadata = result.status === "error" ? result.errorMetadata : result.metadata;
  return fieldsOf(metadata?.["gptserve/screen"]) as Screen | HomeScreen | undefined;
}

/** How many replies are kept for Back. */
const KEPT = 100;

/** The app's way to the server. It keeps what it has read until something is changed. */
export class Source {
  readonly #call: CallTarget;
  readonly #replies = new Map<string, Promise<Reply>>();
  readonly #failures = new WeakSet<Promise<Reply>>();
  readonly #pinned = new Map<string, Promise<Reply>>();
  readonly #descriptions = new Map<string, Promise<ToolResult>>();

  constructor(call: CallTarget) {
    this.#call = call;
  }

  send(call: Call): Promise<ToolResult> {
    return this.#call(call, call.arguments);
  }

  /** Only for tools that change nothing, since a place is read again at any time. `known` saves asking for a screen. */
  read(call: Call, known?: Screen): Promise<Reply> {
    return this.kept(call) ?? this.readAnew(call, known);
  }

  kept(call: Call): Promise<Reply> | undefined {
    const key = keyOf([call.tool, call.arguments]);
    return this.#replies.get(key) ?? this.#pinned.get(key);
  }

  /** Keeps for good a reply that cannot be read again. */
  pin(call: Call, reply: Reply): void {
    this.#pinned.set(keyOf([call.tool, call.arguments]), Promise.resolve(reply));
  }

  readAnew(call: Call, known?: Screen): Promise<Reply> {
    const reply = this.send(call).then((result) =>
      known ? { result, screen: known } : this.replyOf(call.tool, result),
    );
    this.keep(call, reply);
    return reply;
  }

  keep(call: Call, reply: Promise<Reply>): void {
    const key = keyOf([call.tool, call.arguments]);
    this.#replies.set(key, reply);
    void reply.then(({ result }) => {
      if (result.status === "error") this.#failures.add(reply);
    });
    for (const oldest of [...this.#replies.keys()].slice(0, -KEPT)) this.#replies.delete(oldest);
  }

  /** So that coming back to a screen tries again. */
  forgetFailures(): void {
    for (const [key, reply] of this.#replies) if (this.#failures.has(reply)) this.#replies.delete(key);
  }

  forget(): void {
    this.#replies.clear();
  }

  /** Asks for the screen where the host has dropped the result's `_meta`. */
  async replyOf(tool: string, result: ToolResult): Promise<Reply> {
    const given = screenIn(result);
    if (given && given.kind !== "home") return { result, screen: given };
    const described = await this.describe(tool);
    return { result, screen: described.failed ? undefined : described.screen };
  }

  describe(tool: string): Promise<Described<{ screen: Screen; form: FormSpec }>> {
    return this.#ask({ tool });
  }

  home(): Promise<Described<{ screen: HomeScreen }>> {
    return this.#ask({});
  }

  async #ask<Value>(input: Fields): Promise<Described<Value>> {
    const key = keyOf(input);
    const asked = this.#descriptions.get(key) ?? this.#call({ tool: "gptserve_screen" }, input);
    this.#descriptions.set(key, asked);
    const result = await asked;
    if (valueAt(result.output, ["screen", "kind"])) return result.output as Described<Value>;
    this.#descriptions.delete(key);
    return { failed: result.status === "error" ? result : failed("The server did not describe this screen.") };
  }
}
