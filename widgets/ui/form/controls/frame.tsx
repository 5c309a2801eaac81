// What surrounds a control: its label, its help and its error.
import { type ReactNode, useContext, useId } from "react";
import { clip } from "../../../_shared/format.js";
import { type ControlProps, FormContext, keyOf } from "../context.js";
import { textOf } from "../shape.js";

export interface InputProps {
  readonly id: string;
  readonly className: string | undefined;
  readonly "aria-describedby": string | undefined;
  readonly "aria-invalid": boolean;
  readonly "aria-required": boolean;
}

const MAX_HELP = 160;

/** The first paragraph of a description, without its Markdown. */
function helpOf({ shape, label, quiet }: ControlProps, isLiteral: boolean | undefined): string | undefined {
  const description = quiet ? undefined : textOf(shape.schema.description);
  if (isLiteral || !description) return description && clip(description, 4 * MAX_HELP);
  const [paragraph = ""] = description.slice(0, 2000).split(/\n\s*\n/);
  const plain = paragraph
    .replace(/\[([^[\]]*)\]\([^()]*\)/g, "$1")
    .replace(/`|\*\*/g, "")
    .trim();
  if (plain.toLowerCase() === label.toLowerCase()) return undefined;
  const end = plain.length > MAX_HELP ? plain.lastIndexOf(". ", MAX_HELP) : -1;
  return end > 0 ? plain.slice(0, end + 1) : clip(plain, MAX_HELP);
}

function useNotes(
  props: ControlProps,
  ownsParts: boolean,
): { ids: string | undefined; failed: boolean; help: ReactNode; error: ReactNode } {
  const { errors, literal } = useContext(FormContext);
  const id = useId();
  const own = keyOf(props.path.join("."));
  const mine = [...errors].filter(([key]) => key === own || (ownsParts && key.startsWith(`${own}.`)));
  const help = helpOf(props, literal);
  return {
    ids: [mine.length > 0 && `${id}-error`, help && `${id}-help`].filter(Boolean).join(" ") || undefined,
    failed: mine.length > 0,
    help: help && (
      <p id={`${id}-help`} className="ui-help">
        {help}
      </p>
    ),
    error: mine.length > 0 && (
      <p id={`${id}-error`} className="ui-error" data-shows={JSON.stringify(mine.map(([key]) => key))}>
        {mine.map(([, message]) => message).join(" ")}
      </p>
    ),
  };
}

/** One input with its label. `look` tells the style sheet how much room it needs. */
export function Frame(props: {
  of: ControlProps;
  look?: "narrow" | "tick";
  children(input: InputProps): ReactNode;
}): ReactNode {
  const { label, required, quiet } = props.of;
  const id = useId();
  const { ids, failed, help, error } = useNotes(props.of, true);
  return (
    <div className="ui-field" data-look={props.look}>
      <div className={quiet ? "ui-unseen" : "ui-label"}>
        <label htmlFor={id}>{label}</label>
        {required && <span aria-hidden="true"> *</span>}
      </div>
      {props.children({
        id,
        className: props.look === "tick" ? undefined : "ui-input",
        "aria-describedby": ids,
        "aria-invalid": failed,
        "aria-required": required,
      })}
      {error}
      {help}
    </div>
  );
}

/** Several controls under one name. With `ownsParts`, it also shows the errors of what lies inside it. */
export function Group(props: { of: ControlProps; look?: "box"; ownsParts?: boolean; children: ReactNode }): ReactNode {
  const { ids, help, error } = useNotes(props.of, props.ownsParts ?? false);
  return (
    <fieldset className="ui-group" data-look={props.look} aria-describedby={ids}>
      <legend className={props.of.quiet ? "ui-unseen" : "ui-label"}>{props.of.label}</legend>
      {help}
      {error}
      {props.children}
    </fieldset>
  );
}
