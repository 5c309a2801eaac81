import type { Location, Problem } from "../../base/index.js";

/** The step of a path that stands for each item of a list. */
export const EACH_ITEM = "[]";

/** An argument's key, and then the way to a field within it. */
export type ArgumentPath = readonly string[];

export interface ArgumentDefault {
  readonly path: ArgumentPath;
  readonly value: unknown;
}

/** What the owner has changed about an operation. */
export interface Curation {
  readonly hidden: readonly ArgumentPath[];
  /** Later ones win. */
  readonly defaults: readonly ArgumentDefault[];
  /** The only fields of a reply that anybody gets. */
  readonly fields: readonly string[] | undefined;
  readonly fieldsAt: Location | undefined;
  readonly contentType: string | undefined;
  readonly validates: boolean;
  readonly mentions: readonly Mention[];
}

/** An argument that `hide` or `defaults` names. A glob's mention is at fault only if it fits none of its operations. */
export interface Mention {
  /** The same for each operation that this line of the settings applies to. */
  readonly id: string;
  readonly fault: Problem | undefined;
}

/** One of the places that give an operation its metadata: an `x-gptserve`, or an entry of `tools:`. */
export interface Layer {
  readonly id: string;
  readonly values: Readonly<Record<string, string>>;
  at(key: string): Location;
}
