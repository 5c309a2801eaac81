import type { Fields } from "./host/result.js";

/** The app's tools, as `name: { input, output }`. The generated `gptserve.d.ts` fills this in. */
// biome-ignore lint/suspicious/noEmptyInterface: only an interface can be augmented
export interface Tools {}

/** Any string until types are generated. */
export type ToolName = [keyof Tools] extends [never] ? string : keyof Tools;

type Part<Name, Key extends string> = Tools extends Record<Name & string, Record<Key, infer Type>> ? Type : Fields;

/** A tool's arguments. */
export type InputOf<Name> = [Name] extends [keyof Tools] ? Part<Name, "input"> : Fields;

/** A tool's output. A type that is not a name stands for itself. */
export type OutputOf<Name> = Name extends keyof Tools ? Part<Name, "output"> : Name extends string ? Fields : Name;
