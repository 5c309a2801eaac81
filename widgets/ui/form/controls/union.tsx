import { type ReactNode, useState } from "react";
import { labelOf } from "../../../_shared/format.js";
import { useLabels } from "../../labels.js";
import { cleared } from "../check.js";
import type { ControlProps } from "../context.js";
import { type Kind, optionsFor, propertiesOf, propertyOf, type Shape, tagOf, textOf } from "../shape.js";
import { getAt, isUnset } from "../values.js";
import { Group } from "./frame.js";
import { Select } from "./inputs.js";
import { Properties } from "./object.js";

const KINDS: Partial<Record<Kind, string>> = {
  boolean: "Yes or no",
  json: "JSON",
  map: "Names and values",
  upload: "File",
};

function nameOf(option: Shape): string {
  const fields = propertiesOf(option).sort((a, b) => Number(b.required) - Number(a.required));
  const byFields = fields
    .slice(0, 3)
    .map(({ name }) => labelOf(name))
    .join(", ");
  return textOf(option.schema.title) ?? option.typeName ?? (byFields || (KINDS[option.kind] ?? labelOf(option.kind)));
}

/** The start of a value of `option`: its fixed fields, and those that it shares with the value so far. */
function startOf(option: Shape, sofar: unknown): unknown {
  if (option.kind !== "object") return option.kind === "boolean" ? false : undefined;
  const fields = propertiesOf(option).map(({ name, shape }) => [
    name,
    shape.choices.length === 1 ? shape.choices[0]?.value : getAt(sofar, [name]),
  ]);
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
}

/** A value that takes one of several forms: first which, then that form's controls. */
export function Union(props: ControlProps): ReactNode {
  const { shape, path, value, required, onChange, Part } = props;
  const label = useLabels();
  const { options } = shape;
  const [before] = useState(value);
  const [original] = isUnset(before) ? [] : optionsFor(shape, before);
  const [option, setOption] = useState(original);
  const tag = tagOf(shape);
  const choices = options.map(
    (one, index) => (tag && propertyOf(one, tag)?.choices[0]) || { value: index, title: nameOf(one) },
  );

  function choose(chosen: unknown): void {
    const next = options[choices.findIndex((choice) => choice.value === chosen)];
    setOption(next);
    onChange(!next ? cleared(shape, before) : next === original ? before : startOf(next, value));
  }

  const key = option && options.indexOf(option);
  // The select stands for the tag, so the option's own control for it is left out.
  const untagged =
    option && tag
      ? { ...option, schema: { ...option.schema, properties: { ...Object(option.schema.properties), [tag]: false } } }
      : option;
  return (
    <Group of={props} look="box">
      <Select
        Part={Part}
        shape={{ ...shape.part({}), kind: "choice", choices }}
        path={[...path, tag ?? "(kind)"]}
        label={label(tag ? labelOf(tag) : "Kind")}
        required={required}
        value={key === undefined ? undefined : choices[key]?.value}
        onChange={choose}
      />
      {untagged?.kind === "object" && <Properties key={key} {...props} required shape={untagged} />}
      {option && option.kind !== "object" && <Part key={key} {...props} quiet shape={option} />}
    </Group>
  );
}
