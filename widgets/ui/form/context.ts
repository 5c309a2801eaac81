import { type Context, createContext, type ReactNode } from "react";
import type { IsShown } from "./check.js";
import type { Shape } from "./shape.js";
import type { Path } from "./values.js";

export interface Suggestion {
  readonly value: unknown;
  readonly label: string;
}

/** Finds the records that an id may name. */
export type FindRecords = (query: string) => Promise<readonly Suggestion[]>;

/** What every control of one form shares. */
export interface FormState {
  /** By `keyOf` their path. */
  readonly errors: ReadonlyMap<string, string>;
  readonly pickers: Readonly<Record<string, FindRecords>>;
  readonly isShown: IsShown;
  /** The dotted paths to show, in their order. Nothing is folded away then. */
  readonly only?: readonly string[];
  /** The dotted paths of objects whose fields stand among those of their parent. */
  readonly flat: readonly string[];
  /** For a developer: fields go by their own names, and no yes-or-no is implied. */
  readonly literal?: boolean;
}

export const FormContext: Context<FormState> = createContext<FormState>({
  errors: new Map(),
  pickers: {},
  isShown: () => true,
  flat: [],
});

/** An API may blame `OwnerId` for `owner_id`. */
export const keyOf = (dotted: string): string => dotted.toLowerCase().replace(/[_-]/g, "");

export interface ControlProps {
  readonly shape: Shape;
  readonly path: Path;
  readonly label: string;
  readonly required: boolean;
  readonly value: unknown;
  onChange(value: unknown): void;
  /** The label is only for screen readers, as on a list's items. */
  readonly quiet?: boolean;
  /** Draws a part of this value. It is handed down, so that the controls do not import each other. */
  readonly Part: (props: ControlProps) => ReactNode;
}
