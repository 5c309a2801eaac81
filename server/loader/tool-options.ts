import type { JsonObject, JsonSchema } from "../base/index.js";

export const EFFORTS = ["none", "minimal", "low", "medium", "high", "xhigh", "max"] as const;

/** The metadata that we understand. */
export interface ToolOptions {
  readonly widget?: string;
  readonly widgetOptions?: JsonObject;
  /** Where people open its widget themselves: "global", "thread", or extensions of files. */
  readonly entryPoint?: readonly string[];
  /** The path of a picture for its entry points. */
  readonly entryIcon?: string;
  readonly title?: string;
  readonly invoking?: string;
  readonly invoked?: string;
  readonly readOnly?: boolean;
  readonly destructive?: boolean;
  readonly idempotent?: boolean;
  readonly openWorld?: boolean;
  readonly expose?: "true" | "false" | "model" | "app";
  readonly required?: readonly string[];
  readonly outputSchema?: JsonSchema;
  readonly result?: "mcp";
  readonly background?: boolean;
  /** Seconds. */
  readonly timeout?: number;
  readonly scopes?: readonly string[];
  /** How hard its model thinks before it answers. */
  readonly reasoning?: (typeof EFFORTS)[number];
}
