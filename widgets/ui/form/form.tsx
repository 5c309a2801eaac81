import {
  type KeyboardEvent,
  type ReactNode,
  type Ref,
  useEffect,
  useImperativeHandle,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
} from "react";
import { clip, labelOf } from "../../_shared/format.js";
import { Button } from "../button.js";
import { useLabels } from "../labels.js";
import { Notice } from "../notice.js";
import { completed, type IsShown, problemsOf } from "./check.js";
import { type FindRecords, FormContext, type FormState, keyOf } from "./context.js";
import { Control } from "./control.js";
import { Properties } from "./controls/object.js";
import { CONTROLS } from "./controls/use-focus.js";
import type { FieldError } from "./field-errors.js";
import { mergePatchOf } from "./patches.js";
import { type Schema, shapeOf } from "./shape.js";
import { type Fields, fieldsOf, getAt, isSame } from "./values.js";

export interface FormProps {
  /** A JSON Schema of an object. */
  readonly schema: Schema;
  /** Read once. Give the form a new `key` to start it again. */
  readonly initial?: Readonly<Fields>;
  /** `values` is `initial` with the edits. `changes` is a merge patch of the edits alone. */
  onSubmit(values: Fields, changes: Fields): void;
  onCancel?(): void;
  readonly submitLabel?: string;
  /** Each is shown beside its field until that is edited, or above the form if no field has its path. */
  readonly errors?: readonly FieldError[];
  readonly busy?: boolean;
  /** By dotted path, without the indexes of lists. */
  readonly pickers?: Readonly<Record<string, FindRecords>>;
  /** The dotted paths of the only fields to show, in their order. */
  readonly only?: readonly string[];
  readonly autoFocus?: boolean;
}

/** What our own forms need beyond that. */
export interface LayoutProps extends Partial<Pick<FormState, "flat" | "literal">> {
  /** Dotted paths that get no control. */
  readonly hidden?: readonly string[];
  /** Hears of each edit. */
  onEdit?(values: Fields): void;
  /** For a button outside the form. */
  readonly submitRef?: Ref<() => void>;
  /** Stands in place of the buttons, unless it gives undefined. */
  footer?(submit: () => void): ReactNode;
}

const FIRST_ERROR = `[aria-invalid="true"], fieldset:has(> .ui-error) :is(${CONTROLS}, button), .ui-form-errors`;
const NO_ERRORS: readonly FieldError[] = [];

const isWithin = (dotted: string, outer: string): boolean => `${dotted}.`.startsWith(`${outer}.`);

export function shownBy(only: readonly string[] | undefined, hidden: readonly string[] = []): IsShown {
  return (path) => {
    const dotted = path.join(".");
    return only ? only.some((one) => isWithin(dotted, one) || isWithin(one, dotted)) : !hidden.includes(dotted);
  };
}

/** "must be set" reads "Must be set." */
const asSentence = (text: string): string =>
  clip(text.trim(), 600)
    .replace(/^\p{Ll}+(?=\s|$)/u, (word) => word.charAt(0).toUpperCase() + word.slice(1))
    .replace(/(?<=[\p{L}\d])$/u, ".");

export function LaidOutForm(props: FormProps & LayoutProps): ReactNode {
  const { schema, errors = NO_ERRORS, busy, only, flat = [], pickers = {}, literal, onCancel } = props;
  const label = useLabels();
  const shape = useMemo(() => shapeOf(schema), [schema]);
  const element = useRef<HTMLFormElement>(null);
  const [initial] = useState<Fields>(props.initial ?? {});
  const [values, setValues] = useState(initial);
  const [attempt, setAttempt] = useState<{ count: number; values: Fields; problems: readonly FieldError[] }>();
  const isShown = shownBy(only, props.hidden);

  const all = attempt?.problems.length ? attempt.problems : errors;
  const isEdited = ({ path }: FieldError): boolean =>
    path !== "" && !isSame(getAt(values, path.split(".")), getAt(attempt?.values ?? initial, path.split(".")));
  const current = all.filter((error) => !isEdited(error));
  const byKey = new Map<string, string>();
  for (const { path, message } of current.filter((error) => error.path))
    byKey.set(keyOf(path), [byKey.get(keyOf(path)), asSentence(message)].filter(Boolean).join(" "));

  const focus = (selector: string): void => element.current?.querySelector<HTMLElement>(selector)?.focus();
  const news = all.length > 0 ? `${attempt?.count} ${JSON.stringify(all)}` : "";
  const told = useRef("");

  // Only the page knows which errors found a control, since unions and folds decide that as they are drawn.
  const [placed, setPlaced] = useState<readonly unknown[]>([]);
  useLayoutEffect(() => {
    const notes = [...(element.current?.querySelectorAll<HTMLElement>("[data-shows]") ?? [])];
    const keys = notes.flatMap((note): unknown => JSON.parse(note.dataset.shows ?? "[]"));
    if (!isSame(keys, placed)) return setPlaced(keys);
    // Each attempt that fails leads to its first error, once the errors are in their places.
    if (news && news !== told.current) focus(FIRST_ERROR);
    told.current = news;
  });
  const above = current.filter(({ path }) => !placed.includes(keyOf(path)));

  // biome-ignore lint/correctness/useExhaustiveDependencies: only as the form opens
  useEffect(() => {
    if (props.autoFocus) focus(`${CONTROLS}, button`);
  }, []);

  function submit(): void {
    if (busy) return;
    const whole = fieldsOf(completed(shape, values, initial, isShown));
    const problems = problemsOf(shape, whole, initial, isShown).map(({ path, text, values: gaps }) => ({
      path: path.join("."),
      message: label(text, gaps),
    }));
    setAttempt({ count: (attempt?.count ?? 0) + 1, values, problems });
    if (problems.length === 0) props.onSubmit(whole, mergePatchOf(initial, whole));
  }

  useImperativeHandle(props.submitRef, () => submit);

  // A host's sandbox may never fire a form's submit event.
  function onKeyDown(event: KeyboardEvent): void {
    const { key, target, ctrlKey, metaKey, nativeEvent } = event;
    if (nativeEvent.isComposing) return;
    const isOneLine = target instanceof HTMLInputElement && target.type !== "file";
    if (key === "Enter" && (isOneLine || ctrlKey || metaKey)) submit();
    else if (key === "Escape" && onCancel && !busy && isSame(values, initial)) onCancel();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  function edit(next: unknown): void {
    setValues(fieldsOf(next));
    props.onEdit?.(fieldsOf(next));
  }

  function nameOf(path: string): string {
    const outer = flat.filter((one) => isWithin(path, one)).sort((a, b) => b.length - a.length)[0];
    const inner = outer === undefined ? path : path.slice(outer.length + 1);
    return inner && `${labelOf(inner)}: `;
  }

  const Root = shape.kind === "union" ? Control : Properties;
  return (
    <FormContext value={{ errors: byKey, pickers, isShown, only, flat, literal }}>
      <form
        ref={element}
        className="ui-form"
        noValidate
        onKeyDown={onKeyDown}
        onSubmit={(event) => event.preventDefault()}
      >
        {above.length > 0 && (
          <div className="ui-form-errors" tabIndex={-1}>
            <Notice tone="danger">
              {[...new Set(above.map(({ path, message }) => nameOf(path) + asSentence(message)))].map((text) => (
                <p key={text}>{text}</p>
              ))}
            </Notice>
          </div>
        )}
        <Root
          Part={Control}
          shape={shape}
          path={[]}
          label={label("Details")}
          quiet
          required
          value={values}
          onChange={edit}
        />
        {props.footer?.(submit) ?? (
          <div className="ui-buttons">
            <Button variant="primary" busy={busy} onClick={submit}>
              {props.submitLabel ?? label("Save")}
            </Button>
            {onCancel && (
              <Button aria-disabled={busy} onClick={onCancel}>
                {label("Cancel")}
              </Button>
            )}
          </div>
        )}
      </form>
    </FormContext>
  );
}

/** A form for the object that a JSON Schema describes. */
export const Form: (props: FormProps) => ReactNode = LaidOutForm;
