import type { Location, Problem } from "../../base/index.js";

export interface Finding extends Problem {
  /** Stable, for scripts. */
  readonly code: string;
  readonly fix: string;
}

type Make = (code: string, message: string, fix: string, at?: Location) => Finding;

export const error: Make = (code, message, fix, at) => ({ severity: "error", code, message, fix, at });
export const warning: Make = (code, message, fix, at) => ({ severity: "warning", code, message, fix, at });
