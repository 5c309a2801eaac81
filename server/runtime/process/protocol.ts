/** What to start. */
export interface Launch {
  readonly argv: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  readonly cwd: string;
  /** Written to a file, whose path is appended to `argv`. */
  readonly script?: string;
  /** Where that file goes, so that it finds the packages there. Default: a temporary folder. */
  readonly scriptDir?: string;
  readonly stdin?: string;
  /** Standard input stays open for "input" messages. */
  readonly keepStdinOpen?: boolean;
}

export interface Exit {
  readonly code: number | null;
  readonly signal: string | null;
  /** The system's error code, when the process could not start. */
  readonly startError?: string;
}

export type Stream = "stdout" | "stderr";

export type ToSupervisor =
  | { readonly type: "start"; readonly id: number; readonly launch: Launch }
  | { readonly type: "input"; readonly id: number; readonly text: string }
  | { readonly type: "stop"; readonly id: number };

export type FromSupervisor =
  | { readonly type: "started"; readonly id: number; readonly pid: number }
  | { readonly type: "output"; readonly id: number; readonly stream: Stream; readonly data: Uint8Array }
  | { readonly type: "exit"; readonly id: number; readonly exit: Exit };
