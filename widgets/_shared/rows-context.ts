import { type Context, createContext } from "react";
import type { Fields } from "./data.js";

export type Replace = (row: Fields, next: Fields | undefined) => void;

/** Puts a row's new state on screen. With no new state, the row goes and the total falls. */
export const ReplaceRow: Context<Replace> = createContext<Replace>(() => {});

/** Reads the rows again, if the tool that gave them only reads. It never rejects. */
export const Refresh: Context<() => Promise<void>> = createContext(async () => {});

/** A place under the row, as wide as the widget, for a form or a confirmation. */
export const RowPanel: Context<HTMLElement | null> = createContext<HTMLElement | null>(null);
