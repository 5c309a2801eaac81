import { type ReactNode, useMemo, useState } from "react";
import { useLabels } from "../labels.js";
import { type FindRecords, FormContext, type FormState } from "./context.js";
import { Control } from "./control.js";
import { type Schema, shapeOf } from "./shape.js";
import { isFinished, listOf, Unfinished } from "./values.js";

export interface FieldProps {
  readonly schema: Schema;
  readonly label: string;
  readonly value: unknown;
  /** Gets undefined when the control is emptied, and nothing while what is typed is not yet a value. */
  onChange(value: unknown): void;
  readonly required?: boolean;
  readonly picker?: FindRecords;
}

/** One control on its own, such as a list's filter. */
export function Field({ schema, label: name, value, onChange, required = false, picker }: FieldProps): ReactNode {
  const label = useLabels();
  // Nullable, so that any control can be emptied, and a yes-or-no can be neither.
  const shape = useMemo(() => ({ ...shapeOf(schema), nullable: true }), [schema]);
  // What the control last gave, for as long as the owner's value is what came of that.
  const [own, setOwn] = useState<{ shown: unknown; given: unknown }>();
  const shown = own && Object.is(own.given, value) ? own.shown : value;
  const errors = new Map(shown instanceof Unfinished && !picker ? [["field", label(shown.problem)]] : []);
  const state: FormState = { errors, pickers: picker ? { field: picker } : {}, isShown: () => true, flat: [] };

  function change(next: unknown): void {
    const isEmpty = next === null || next === "" || (Array.isArray(next) && next.length === 0);
    const isUnfinished = !isFinished(next) || listOf(next).includes(undefined);
    const given = isUnfinished ? value : isEmpty ? undefined : next;
    setOwn({ shown: next, given });
    if (!isUnfinished) onChange(given);
  }

  return (
    <FormContext value={state}>
      <div className="ui-form">
        <Control
          Part={Control}
          shape={shape}
          path={["field"]}
          label={name}
          required={required}
          value={shown}
          onChange={change}
        />
      </div>
    </FormContext>
  );
}
