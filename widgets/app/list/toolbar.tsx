import { type ReactNode, useEffect, useRef, useState } from "react";
import type { Control, ListScreen } from "../../../server/features/screens/types.js";
import { Field, finderOf, useTargetCaller } from "../../ui/form/index.js";
import { Button, headingOf, useLabels } from "../../ui/index.js";
import { type Fields, isMissing, keyOf, valueAt, withValue } from "../data/values.js";
import { asArgument, choicesOf } from "./sorting.js";

const TYPING_PAUSE_MS = 350;
const FILTERS_IN_VIEW = 2;

/** Holds what is typed, and passes it on after a pause or at `flush`, so that a word is one call. */
function useTyped<Value>(value: Value, onChange: (value: Value) => void): [Value, (value: Value) => void, () => void] {
  const [typed, setTyped] = useState<{ value: Value }>();
  const flush = (): void => {
    if (typed) onChange(typed.value);
    setTyped(undefined);
  };
  const latest = useRef(flush);
  latest.current = flush;
  useEffect(() => {
    const timer = typed && setTimeout(() => latest.current(), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  return [typed ? typed.value : value, (next) => setTyped({ value: next }), flush];
}

function Search({ value, onChange }: { value: string; onChange: (text: string) => void }): ReactNode {
  const label = useLabels();
  // The box keeps its own text, since an emptied search that the API requires is not passed on.
  const [text, setText] = useState(value);
  const [, type, flush] = useTyped(value, onChange);
  return (
    <input
      className="ui-input"
      type="search"
      aria-label={label("Search")}
      placeholder={label("Search")}
      value={text}
      onChange={(event) => {
        setText(event.target.value);
        type(event.target.value.trim());
      }}
      onKeyDown={(event) => event.key === "Enter" && flush()}
    />
  );
}

interface ControlProps {
  readonly control: Control;
  readonly arguments: Fields;
  readonly onArguments: (args: Fields) => void;
}

/** A filter with few values, as one compact menu. */
function Choice({ control, arguments: args, onArguments }: ControlProps): ReactNode {
  const label = useLabels();
  const choices = choicesOf(control) ?? [];
  const [value] = [valueAt(args, control.argument) ?? control.schema.default].flat();
  const name = label(control.label);
  // The empty choice names the menu. Without one, each choice does.
  const mayBeUnset = control.schema.default === undefined && !control.required;
  const textOf = (choice: unknown): string =>
    label(typeof choice === "boolean" ? (choice ? "Yes" : "No") : headingOf(String(choice), undefined));
  return (
    <select
      className="ui-input"
      aria-label={name}
      value={value === undefined ? "" : String(value)}
      onChange={({ target }) => {
        const choice = choices.find((each) => String(each) === target.value);
        onArguments(withValue(args, control.argument, asArgument(control, choice)));
      }}
    >
      {mayBeUnset && <option value="">{name}</option>}
      {choices.map((choice) => (
        <option key={String(choice)} value={String(choice)}>
          {typeof choice === "boolean" || !mayBeUnset ? `${name}: ${textOf(choice)}` : textOf(choice)}
        </option>
      ))}
    </select>
  );
}

function Filter({ control, arguments: args, onArguments }: ControlProps): ReactNode {
  const label = useLabels();
  const call = useTargetCaller();
  const { argument, schema, required, picker } = control;
  const [value, type] = useTyped(valueAt(args, argument), (next) => {
    if (!required || next !== undefined) onArguments(withValue(args, argument, next));
  });
  const finder = picker && finderOf(picker, args, call);
  return (
    <Field
      schema={schema}
      label={label(control.label)}
      value={value}
      required={required}
      picker={finder}
      onChange={type}
    />
  );
}

interface Props extends Omit<ControlProps, "control"> {
  readonly screen: ListScreen;
  readonly query: string | undefined;
  /** The table's headers sort, so no control is needed for it. */
  readonly sortsByHeader: boolean;
  /** For a search that another tool does. */
  readonly onQuery: (text: string) => void;
}

/** A list's search and its first filters, with the others behind a button. */
export function Toolbar({ screen, query, sortsByHeader, onQuery, ...shared }: Props): ReactNode {
  const { arguments: args, onArguments } = shared;
  const label = useLabels();
  const [isOpen, setOpen] = useState(false);
  const { search, sort, order, filters } = screen;
  const sorts = sortsByHeader ? [] : [sort, order].filter((control) => control !== undefined);
  // Another tool's search does not take this one's filters.
  const controls = query ? [] : [...filters, ...sorts];
  const isSet = ({ argument }: Control): boolean => !isMissing(valueAt(args, argument));
  const isMenu = (control: Control): boolean =>
    choicesOf(control) !== undefined && [valueAt(args, control.argument)].flat().length === 1;
  const inView = controls.filter(isMenu).slice(0, FILTERS_IN_VIEW);
  const others = controls.filter((control) => !inView.includes(control));
  const count = others.filter(isSet).length;
  if (!search && controls.length === 0) return null;

  function find(text: string): void {
    if (search?.target) onQuery(text);
    else if (search && (text || !search.required)) onArguments(withValue(args, search.argument, text || undefined));
  }

  return (
    <>
      <div className="app-toolbar">
        {search && (
          <Search value={String((search.target ? query : valueAt(args, search.argument)) ?? "")} onChange={find} />
        )}
        {inView.map((control) => (
          <Choice key={keyOf(control.argument)} control={control} {...shared} />
        ))}
        {others.length > 0 && (
          <Button icon="filter" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            {count > 0 ? label("Filters ({count})", { count }) : label("Filters")}
          </Button>
        )}
      </div>
      {isOpen && others.length > 0 && (
        <div className="app-filters">
          {others.map((control) => (
            <Filter key={keyOf(control.argument)} control={control} {...shared} />
          ))}
        </div>
      )}
    </>
  );
}
