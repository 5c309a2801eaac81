import { type ReactNode, useId } from "react";
import { pretty } from "../format.js";
import type { Field } from "./fields.js";

interface Props {
  readonly field: Field;
  readonly text: string;
  onChange(text: string): void;
}

export function FieldInput({ field, text, onChange }: Props): ReactNode {
  const { name, kind, type, required, description, placeholder, choices } = field;
  const id = useId();
  const shared = {
    id,
    required,
    value: text,
    "aria-describedby": `${id}-about`,
    onChange: ({ target }: { target: { value: string } }) => onChange(target.value),
  };

  function control(): ReactNode {
    if (kind === "json")
      return <textarea {...shared} className="mono" spellCheck={false} placeholder={placeholder ?? "JSON"} />;
    if (kind === "text") return <input {...shared} placeholder={placeholder} />;
    if (kind === "number")
      return <input {...shared} type="number" step={type === "integer" ? 1 : "any"} placeholder={placeholder} />;
    return (
      <select {...shared}>
        <option value="">{placeholder ? `Default (${placeholder})` : "Not set"}</option>
        {choices.map((choice) => (
          <option key={JSON.stringify(choice)} value={JSON.stringify(choice)}>
            {pretty(choice)}
          </option>
        ))}
      </select>
    );
  }

  return (
    <div className={`field ${kind}`}>
      <div className="row">
        <label htmlFor={id}>{name}</label>
        <span className="caption">{required ? `${type}, required` : type}</span>
      </div>
      {control()}
      <div id={`${id}-about`} className="caption about" title={description}>
        {description}
      </div>
    </div>
  );
}
