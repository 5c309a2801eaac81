import { type ReactNode, useContext, useState } from "react";
import { type ControlProps, FormContext } from "./context.js";
import { Rows, Ticks } from "./controls/collections.js";
import { FileInput } from "./controls/file.js";
import { Checkbox, DateInput, JsonInput, NumberInput, Select, TextInput } from "./controls/inputs.js";
import { NestedObject } from "./controls/object.js";
import { Picker } from "./controls/picker.js";
import { Union } from "./controls/union.js";
import { canShow, itemOf, type Kind } from "./shape.js";
import { isUnset } from "./values.js";
import "../controls.css";
import "./form.css";

const MAX_TICKS = 12;

const BY_KIND: Record<Kind, (props: ControlProps) => ReactNode> = {
  text: TextInput,
  number: NumberInput,
  boolean: Checkbox,
  choice: Select,
  date: DateInput,
  "date-time": DateInput,
  file: FileInput,
  upload: FileInput,
  object: NestedObject,
  map: Rows,
  list: Rows,
  union: Union,
  json: JsonInput,
};

/** The control that suits a value's schema. A value that does not keep to its schema is edited as JSON. */
export function Control(props: ControlProps): ReactNode {
  const { shape, path, value } = props;
  const { pickers, literal } = useContext(FormContext);
  const [fits] = useState(() => isUnset(value) || canShow(shape, value));
  if (!fits) return <JsonInput {...props} />;
  // A list's picker serves each of its items.
  const place = path.filter((key) => !/^\d+$/.test(key)).join(".");
  const find = Object.hasOwn(pickers, place) ? pickers[place] : undefined;
  if (find && (shape.kind === "text" || shape.kind === "number")) return <Picker {...props} find={find} />;
  if (shape.kind === "boolean" && (shape.nullable || literal)) return <Select {...props} />;
  const choices = shape.kind === "list" ? itemOf(shape).choices.length : 0;
  const Chosen = choices > 0 && choices <= MAX_TICKS ? Ticks : BY_KIND[shape.kind];
  return <Chosen {...props} />;
}
