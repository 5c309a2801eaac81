// Places are plain JSON, which the host saves. None of them writes anything by being shown.
import type { OutcomeScreen, Screen, Target } from "../../../server/features/screens/types.js";
import { bind, type Call, type Offer, type Scope } from "../data/calls.js";
import { type Fields, keyOf } from "../data/values.js";

/** What the user has done to a list. */
export interface ListState {
  /** In place of the call's own. */
  readonly arguments?: Fields;
  /** For a search that another tool does. */
  readonly query?: string;
  /** How many pages are read, and how many of their rows are shown at most. */
  readonly pages?: number;
  readonly limit?: number;
}

/** A list or a record. */
export interface ReadPlace {
  readonly kind: "read";
  readonly call: Call;
  /** Shown until the reply has come. */
  readonly title: string;
  /** The tool does not promise that it only reads, so only a press of the user's calls it. */
  readonly needsAsking?: true;
  /** Where no tool reads one record: which of the call's rows is the record. */
  readonly row?: string;
  /** On a record's page, the tool of the nested list that is shown. */
  readonly tab?: string;
  readonly list?: ListState;
}

/** A call that the user has begun. */
export interface Intent extends Offer {
  readonly effect: OutcomeScreen["effect"] | "read";
  /** The title of the record that it is about. */
  readonly subject?: string;
  /** It adds to a list on a record's page. */
  readonly isNested?: boolean;
}

export interface FormPlace extends Intent {
  readonly kind: "form";
  /** What a new record starts with. */
  readonly preset?: Fields;
  /** Where to read the record that it is about. */
  readonly record?: Pick<ReadPlace, "call" | "row" | "needsAsking">;
}

/** "result" holds only the notice about a call that leads to no list or record. */
export type Place = ReadPlace | FormPlace | { readonly kind: "home" } | { readonly kind: "result"; title: string };

export const HOME: Place = { kind: "home" };

export function readPlace({ target, call }: Offer, title: string = target.label): ReadPlace {
  return { kind: "read", call, title, ...(!target.readOnly && { needsAsking: true }) };
}

/** Where a target leads, if it can be shown with no question to the user. */
export function placeOf(target: Target | undefined, scope: Scope, title?: string): ReadPlace | undefined {
  const call = target?.readOnly && target.asks !== "required" ? bind(target, scope) : undefined;
  return target && call && readPlace({ target, call }, title);
}

export const listPlaceOf = (screen: Screen | undefined, scope: Scope): ReadPlace | undefined =>
  screen && screen.kind !== "list" ? placeOf(screen.list, scope) : undefined;

/** Differs between two screens, and stays while the user pages or filters one. */
export function placeKey(trail: readonly Place[]): string {
  const place = trail.at(-1);
  return keyOf([
    trail.length,
    place?.kind,
    place && "call" in place && place.call,
    place?.kind === "read" && place.row,
  ]);
}
