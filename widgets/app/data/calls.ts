import type { Target } from "../../../server/features/screens/types.js";
import { boundArguments } from "../../ui/form/index.js";
import type { Fields } from "./values.js";

/** A tool and its arguments. In search mode, `via` is the tool that runs it. */
export interface Call {
  readonly tool: string;
  readonly via?: string;
  readonly arguments: Fields;
}

/** What a target's bindings take their values from. */
export interface Scope {
  readonly arguments: Fields;
  readonly record?: Fields;
}

export const callOf = ({ tool, via }: Pick<Call, "tool" | "via">, args: Fields): Call => ({
  tool,
  ...(via && { via }),
  arguments: args,
});

/** Undefined if a binding has no value, in which case the target is not offered. */
export function bind(target: Target | undefined, scope: Scope): Call | undefined {
  const args = target && boundArguments(target, { record: scope.record, argument: scope.arguments });
  return target && args && callOf(target, args);
}

/** A target with the call that it makes here. */
export interface Offer {
  readonly target: Target;
  readonly call: Call;
}

export function offersOf(targets: readonly (Target | undefined)[], scope: Scope): Offer[] {
  return targets.flatMap((target) => {
    const call = bind(target, scope);
    return target && call ? [{ target, call }] : [];
  });
}
