import { type JsonObject, nearest, shorten } from "../../../base/index.js";
import type { Outline } from "./outline.js";
import type { Rules } from "./table.js";

/** Something wrong in a tool's `widgetOptions`. */
export interface Fault {
  readonly code: string;
  /** The keys that lead to it, and last the word at fault if that is a value. */
  readonly path: readonly (string | number)[];
  /** It names no tool whose options these are, as several may share them. */
  readonly message: string;
  readonly fix: string;
}

export interface Subject {
  /** Where the keys lie in the options. */
  readonly path: Fault["path"];
  /** What they belong to, such as "an action". */
  readonly owner: string;
  /** All that may hold the fields which a key names. */
  holdersOf(key: string): Promise<readonly Outline[]>;
}

export const nearestFix = (meant: string | undefined): string =>
  meant ? `The nearest name is "${meant}".` : "Remove it.";

/** Judges each key of `values`, its value's type, and the fields that it names. */
export async function* applyRules(values: JsonObject, rules: Rules, subject: Subject): AsyncGenerator<Fault> {
  for (const [key, value] of Object.entries(values)) {
    const path = [...subject.path, key];
    const rule = Object.hasOwn(rules, key) ? rules[key] : undefined;
    if (!rule) {
      const message = `"${key}" is not an option of ${subject.owner}`;
      yield { code: "option-unknown", path, message, fix: nearestFix(nearest(key, Object.keys(rules))) };
    } else if (!rule.fits(value)) {
      const meant = rule.choices && nearest(String(value), rule.choices);
      const fix = `It must be ${rule.expects}.${meant ? ` ${nearestFix(meant)}` : ""}`;
      yield { code: "option-invalid", path, message: `"${key}" is ${shorten(JSON.stringify(value), 80)}`, fix };
    } else {
      for (const field of rule.fields?.(value) ?? []) {
        const meant = insteadOf(field, await subject.holdersOf(key));
        if (!meant) continue;
        const message = `"${key}" names "${field}", which the reply's schema does not list`;
        yield { code: "field-unknown", path: [...path, field], message, fix: nearestFix(meant) };
      }
    }
  }
}

/** The nearest field, if no holder can have this one. The server adds those that start with `gptserve_`. */
function insteadOf(field: string, holders: readonly Outline[]): string | undefined {
  const meant = holders.flatMap((holder) => holder.insteadOf(field) ?? []);
  if (meant.length < holders.length || field.startsWith("gptserve_")) return undefined;
  return nearest(field, meant, 2) ?? meant[0];
}
