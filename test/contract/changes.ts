/** A recorded value that was changed on purpose. */
export interface Change {
  /** The place, as the failing test prints it. `*` stands for any text. */
  at: string;
  /** The value that is right now. Left out, the recorded value is gone. */
  now?: unknown;
  reason: string;
}

/** Every difference from recorded/ that is allowed, besides additions. */
export const CHANGES: Change[] = [
  ...["initialize", "server/", "tools/", "prompts/", "resources/"].map((method) => ({
    at: `wire-* > ${method}*serverInfo > title`,
    now: "examples",
    reason: "The examples hold a second API, and only a sole API gives an app its title",
  })),
];
