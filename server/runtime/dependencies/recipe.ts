import type { ToolOf } from "../../loader/index.js";
import type { Variables } from "../process/environment.js";

export type ProcessTool = ToolOf<"command" | "daemon">;

/** Runs an installer, and rejects with the end of its output. */
export type Run = (argv: readonly string[], cwd: string) => Promise<void>;

/** What a process needs in order to find what was installed. */
export interface Setup {
  readonly variables?: Variables;
  /** Folders to put in front of search paths such as PATH. */
  readonly paths?: Variables;
  readonly scriptDir?: string;
}

export interface Recipe {
  /** All that the result depends on, besides the tool's folder. */
  readonly inputs: readonly unknown[];
  /** Whether the tool runs from a copy of its folder, in which the install happens. */
  readonly copies: boolean;
  /** `dir` is the tool's folder in the copy, or else an empty one. */
  install(dir: string): Promise<void>;
  setup(dir: string): Setup;
}
