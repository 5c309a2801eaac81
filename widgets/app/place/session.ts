import { type Context, createContext, useContext } from "react";
import type { Failed, Source, Success } from "../data/source.js";
import type { Fields } from "../data/values.js";
import type { Intent, Place, ReadPlace } from "./places.js";

/** What has just happened. It stands above the screen until the user moves on. */
export type News =
  | { readonly failed: Failed; readonly action?: string }
  | {
      readonly failed?: undefined;
      readonly effect: Intent["effect"];
      readonly action: string;
      readonly subject?: string;
      readonly extra?: Fields | string;
      /** Fields that the user emptied, and the API did not. */
      readonly kept?: readonly string[];
    };

export interface Written {
  /** The record as it was. */
  readonly before?: Fields;
  /** The list that held it. */
  readonly above?: Place;
  /** The arguments, with what a form added. */
  readonly sent?: Fields;
  /** The record's fields among them. */
  readonly saved?: Fields;
}

/** What every screen can see and do. */
export interface Session {
  readonly source: Source;
  /** The way that the user came, ending at the screen on show. */
  readonly trail: readonly Place[];
  readonly news?: News;
  /** Rises whenever what was read may be out of date. */
  readonly version: number;
  /** Set once the user has left the first screen, before which the focus belongs to the chat. */
  readonly arrival?: { readonly from?: string };
  go(place: Place): void;
  /** Goes to `place` in place of the screen on show. */
  replace(place: Place): void;
  /** Goes to the screen before, or to `above` from the first. */
  back(above?: Place): void;
  home(): void;
  update(change: Partial<ReadPlace>): void;
  refresh(): void;
  /** Shows the new state after a write. */
  finish(intent: Intent, result: Success, written: Written): Promise<void>;
  /** Tells the model what is on show. */
  show(view: Fields): void;
}

export const SessionContext: Context<Session | undefined> = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (!session) throw new Error("A screen was drawn outside the app.");
  return session;
}
