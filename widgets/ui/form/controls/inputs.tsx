// The controls for one value that is typed or chosen.
import { useLocale } from "gptserve/widget";
import { type ReactNode, type SyntheticEvent, useContext, useState } from "react";
import { labelOf } from "../../../_shared/format.js";
import { useLabels } from "../../labels.js";
import { cleared } from "../check.js";
import { type ControlProps, FormContext } from "../context.js";
import type { Choice, Shape } from "../shape.js";
import { readJson, readMoment, readNumber, readText, writeMoment } from "../typed.js";
import { isSame, isUnset, Unfinished } from "../values.js";
import { Frame } from "./frame.js";
import { useDraft } from "./use-draft.js";

const LONG_TEXT = /(^|[_-])(body|description|content|notes?|comments?|message|text|bio|summary|markdown|prompt)$/i;
const KEYBOARDS: Record<string, "email" | "url"> = { email: "email", uri: "url", url: "url" };

function placeholderOf({ schema }: Shape): string | undefined {
  return isUnset(schema.default)
    ? undefined
    : typeof schema.default === "string"
      ? schema.default
      : JSON.stringify(schema.default);
}

export function TextInput(props: ControlProps): ReactNode {
  const { shape, path } = props;
  const { literal } = useContext(FormContext);
  const write = (value: unknown): string => String(value).replace(/\r\n?/g, "\n");
  const { text, before, type } = useDraft(props, write, (typed, old) => readText(typed, shape, old));
  const { format, maxLength } = shape.schema;
  const mayBeLong = !literal && !format && !(typeof maxLength === "number" && maxLength <= 255);
  const isLong = /[\r\n]|^.{120}/.test(String(before ?? "")) || (mayBeLong && LONG_TEXT.test(path.at(-1) ?? ""));
  const shared = { value: text, placeholder: placeholderOf(shape), dir: "auto", autoComplete: "off" };
  return (
    <Frame of={props}>
      {(input) =>
        isLong && format !== "password" ? (
          <textarea {...input} {...shared} rows={3} onChange={({ target }) => type(target.value)} />
        ) : (
          <input
            {...input}
            {...shared}
            type={format === "password" ? "password" : "text"}
            inputMode={KEYBOARDS[String(format)]}
            onChange={({ target }) => type(target.value)}
          />
        )
      }
    </Frame>
  );
}

/** Not `type="number"`, which reports a mistyped number as an empty one and rounds long ones. */
export function NumberInput(props: ControlProps): ReactNode {
  const { shape } = props;
  const locale = useLocale();
  const { text, type } = useDraft(props, String, (typed) => readNumber(typed, shape, locale));
  // A phone's number pad may have no minus.
  const pad = Number(shape.schema.minimum) >= 0 ? (shape.types.includes("number") ? "decimal" : "numeric") : undefined;
  return (
    <Frame of={props} look="narrow">
      {(input) => (
        <input
          {...input}
          value={text}
          inputMode={pad}
          autoComplete="off"
          placeholder={placeholderOf(shape)}
          onChange={({ target }) => type(target.value)}
        />
      )}
    </Frame>
  );
}

const writeDay = (value: unknown): string =>
  /^\d{4}-\d\d-\d\d$/.test(String(value)) && writeMoment(`${value}T00:00`).startsWith(String(value))
    ? String(value)
    : "";

export function DateInput(props: ControlProps): ReactNode {
  const hasTime = props.shape.kind === "date-time";
  const write = hasTime ? writeMoment : writeDay;
  const { text, before, type } = useDraft(props, write, hasTime ? readMoment : (typed) => typed);
  if (!isUnset(before) && before !== "" && !write(before)) return <TextInput {...props} />;

  // Half a date reads as empty, and typing one into an empty input is no change event.
  function update({ currentTarget }: SyntheticEvent<HTMLInputElement>): void {
    const wasUnfinished = props.value instanceof Unfinished;
    if (!currentTarget.validity.badInput) {
      if (wasUnfinished || currentTarget.value !== text) type(currentTarget.value);
    } else if (!wasUnfinished) props.onChange(new Unfinished("Enter a whole date."));
  }

  return (
    <Frame of={props} look="narrow">
      {(input) => (
        <input
          {...input}
          type={hasTime ? "datetime-local" : "date"}
          max={hasTime ? "9999-12-31T23:59" : "9999-12-31"}
          value={text}
          onChange={update}
          onKeyUp={update}
          onBlur={update}
        />
      )}
    </Frame>
  );
}

export function JsonInput(props: ControlProps): ReactNode {
  const isAnything = props.shape.types.length === 0;
  // Where any value will do, words that are not JSON are a string.
  const read = (typed: string): unknown => {
    const value = readJson(typed);
    return value instanceof Unfinished && isAnything && !/^\s*[[{"]/.test(typed) ? typed : value;
  };
  const { text, type } = useDraft(props, (value) => JSON.stringify(value, null, 2), read);
  return (
    <Frame of={props}>
      {(input) => (
        <textarea
          {...input}
          data-code
          rows={2}
          spellCheck={false}
          value={text}
          placeholder={placeholderOf(props.shape) ?? "JSON"}
          onChange={({ target }) => type(target.value)}
        />
      )}
    </Frame>
  );
}

/** Words for a choice: `in_progress` reads "In progress", while codes such as `EUR` and `en-GB` stay. */
export function useChoiceText(): (choice: Choice) => string {
  const label = useLabels();
  const { literal } = useContext(FormContext);
  return ({ value, title }) => {
    if (literal) return typeof value === "string" ? value : JSON.stringify(value);
    if (typeof value === "boolean") return label(value ? "Yes" : "No");
    if (typeof value !== "string") return title ?? JSON.stringify(value);
    return label(title ?? (/^[a-z]{3,}(_[a-z]+)*$|^[a-z]+(_[a-z]+)+$/.test(value) ? labelOf(value) : value));
  };
}

export function Select(props: ControlProps): ReactNode {
  const { shape, value, required, onChange } = props;
  const label = useLabels();
  const textOf = useChoiceText();
  const [before] = useState(value);
  const listed =
    shape.kind === "boolean" ? [{ value: true }, { value: false }] : shape.choices.filter((one) => one.value !== "");
  // A value that the document does not list stays on offer.
  const isKnown = isUnset(before) || before === "" || listed.some((choice) => isSame(choice.value, before));
  const choices: readonly Choice[] = isKnown ? listed : [{ value: before }, ...listed];
  const nameOf = (one: unknown): string => (typeof one === "string" ? one : JSON.stringify(one));
  const preset = isUnset(before) ? shape.schema.default : undefined;
  const none = isUnset(preset)
    ? label(required ? "Choose…" : "Not set")
    : label("Default ({value})", { value: textOf({ value: preset }) });
  return (
    <Frame of={props} look="narrow">
      {(input) => (
        <select
          {...input}
          value={isUnset(value) ? "" : nameOf(value)}
          onChange={({ target }) => onChange(choices[target.selectedIndex - 1]?.value ?? cleared(shape, before))}
        >
          <option value="">{none}</option>
          {choices.map((choice) => (
            <option key={JSON.stringify(choice.value)} value={nameOf(choice.value)}>
              {textOf(choice)}
            </option>
          ))}
        </select>
      )}
    </Frame>
  );
}

export function Checkbox(props: ControlProps): ReactNode {
  const isOn = (props.value ?? props.shape.schema.default) === true;
  return (
    <Frame of={{ ...props, required: false }} look="tick">
      {(input) => (
        <input {...input} type="checkbox" checked={isOn} onChange={({ target }) => props.onChange(target.checked)} />
      )}
    </Frame>
  );
}
