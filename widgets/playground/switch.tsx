import type { ReactNode } from "react";

interface Props<Value> {
  readonly label: string;
  readonly values: readonly Value[];
  readonly value: Value;
  onChange(value: NoInfer<Value>): void;
}

export function Switch<Value extends string>({ label, values, value, onChange }: Props<Value>): ReactNode {
  return (
    <fieldset className="switch" aria-label={label}>
      {values.map((choice) => (
        <button key={choice} type="button" aria-pressed={choice === value} onClick={() => onChange(choice)}>
          {choice.includes(".") ? choice : choice.replace(/^./, (first) => first.toUpperCase())}
        </button>
      ))}
    </fieldset>
  );
}
