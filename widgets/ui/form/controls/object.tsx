import { type ReactNode, useContext, useState } from "react";
import { labelOf } from "../../../_shared/format.js";
import { Button } from "../../button.js";
import { wordsOf } from "../../kinds.js";
import { useLabels } from "../../labels.js";
import { cleared } from "../check.js";
import { type ControlProps, FormContext, type FormState, keyOf } from "../context.js";
import { type Property, propertiesOf, type Shape, textOf } from "../shape.js";
import { getAt, isFields, isSame, isUnset, type Path, setAt } from "../values.js";
import { Group } from "./frame.js";
import { useFocus } from "./use-focus.js";

/** With more fields than this, the optional ones past it are folded away. */
const MAX_UNFOLDED = 8;
/** Objects deeper than this open on demand. */
const MAX_OPEN_DEPTH = 3;

const isCompound = ({ kind }: Shape): boolean => ["object", "map", "list", "union", "json"].includes(kind);

interface Entry extends Property {
  /** From the object that shows it. */
  readonly keys: Path;
  /** Stands beside a flat object, as a header does beside a request's body. */
  readonly isAside: boolean;
}

/** The fields to show for an object, with those of its flat parts among them. */
export function entriesOf(shape: Shape, path: Path, state: Pick<FormState, "isShown" | "flat">): Entry[] {
  const isFlat = ({ name, shape: part }: Property): boolean =>
    part.kind === "object" && state.flat.includes([...path, name].join("."));
  const properties = propertiesOf(shape).filter(({ name }) => state.isShown([...path, name]));
  const hasFlat = properties.some(isFlat);
  return properties.flatMap((property) => {
    const { name, shape: part, required } = property;
    if (isFlat(property))
      return entriesOf(part, [...path, name], state).map((entry) => ({ ...entry, keys: [name, ...entry.keys] }));
    // A required field with one possible value is filled in on submit.
    return required && part.choices.length === 1 ? [] : { ...property, keys: [name], isAside: hasFlat };
  });
}

/** What people look for first. Many documents list their fields by the alphabet, which buries these. */
const LEADING = ["title", "subject", "name", "description", "body"];

function leadOf({ name, shape }: Entry): number {
  const place = shape.kind === "text" && !shape.schema.deprecated ? LEADING.indexOf(wordsOf(name)) : -1;
  return place < 0 ? 0 : LEADING.length - place;
}

/** Any other order is the author's own. */
function inReadingOrder(entries: Entry[]): Entry[] {
  const names = entries.filter(({ isAside }) => !isAside).map(({ name }) => name);
  const isAlphabetical = names.length > 2 && names.join() === [...names].sort().join();
  return isAlphabetical ? [...entries].sort((a, b) => leadOf(b) - leadOf(a)) : entries;
}

function arranged(
  entries: Entry[],
  { path, value }: ControlProps,
  { only }: FormState,
): [shown: Entry[], folded: Entry[]] {
  if (only) {
    const placeOf = ({ keys }: Entry): number => only.indexOf([...path, ...keys].join("."));
    return [[...entries].sort((a, b) => placeOf(a) - placeOf(b)), []];
  }
  const ordered = inReadingOrder(entries);
  const required = ordered.filter((entry) => entry.required);
  const optional = ordered.filter((entry) => !entry.required && !entry.isAside);
  const isSet = (entry: Entry): number => Number(!isUnset(getAt(value, entry.keys)));
  const worth = (entry: Entry): number =>
    entry.shape.schema.deprecated ? -2 : 3 * leadOf(entry) + 2 * isSet(entry) - Number(isCompound(entry.shape));
  // Folding away one or two fields would save no room.
  const room = entries.length <= MAX_UNFOLDED + 2 ? optional.length : Math.max(0, MAX_UNFOLDED - required.length);
  const best = new Set([...optional].sort((a, b) => worth(b) - worth(a)).slice(0, room));
  const rest = [
    ...optional.filter((entry) => !best.has(entry)),
    ...entries.filter((one) => !one.required && one.isAside),
  ];
  return [[...required, ...optional.filter((entry) => best.has(entry))], rest];
}

function useHasError(): (path: Path) => boolean {
  const { errors } = useContext(FormContext);
  return (path) => [...errors.keys()].some((key) => `${key}.`.startsWith(`${keyOf(path.join("."))}.`));
}

/** An object's fields, the required ones first. */
export function Properties(props: ControlProps): ReactNode {
  const { shape, path, value, onChange, Part } = props;
  const label = useLabels();
  const state = useContext(FormContext);
  const hasError = useHasError();
  const { ref, focusNext } = useFocus();
  const entries = entriesOf(shape, path, state);
  // Fields keep their places while they are filled in.
  const [first] = useState(value);
  const [shown, folded] = arranged(entries, { ...props, value: first }, state);
  const [isOpen, setOpen] = useState(false);
  if (!isOpen && folded.some(({ keys }) => hasError([...path, ...keys]))) setOpen(true);
  // Nothing is required of an optional object that is left empty.
  const isInUse = props.required || isFields(value);

  function titleOf({ name, shape: part }: Entry): string {
    if (state.literal) return name;
    return label((part.kind === "object" ? undefined : textOf(part.schema.title)) ?? labelOf(name));
  }

  function unfold(): void {
    focusNext(`:nth-child(${shown.length + 1})`);
    setOpen(true);
  }

  return (
    <div className="ui-fields" ref={ref}>
      {[...shown, ...(isOpen ? folded : [])].map((entry) => (
        <Part
          key={JSON.stringify(entry.keys)}
          Part={Part}
          shape={entry.shape}
          path={[...path, ...entry.keys]}
          label={titleOf(entry)}
          required={entry.required && isInUse}
          value={getAt(value, entry.keys)}
          onChange={(part) => onChange(setAt(value, entry.keys, part))}
        />
      ))}
      {!isOpen && folded.length > 0 && (
        <Button className="ui-add" variant="ghost" icon="down" onClick={unfold}>
          {label("Other fields ({count})", { count: folded.length })}
        </Button>
      )}
    </div>
  );
}

/** An object inside another. A large, deep or recursive one opens on demand. */
export function NestedObject(props: ControlProps): ReactNode {
  const { shape, path, value, required, quiet, onChange } = props;
  const label = useLabels();
  const hasError = useHasError();
  const { ref, focusNext } = useFocus();
  const [before] = useState(value);
  const properties = propertiesOf(shape);
  const isSmall = properties.length <= 6 && !properties.some((property) => isCompound(property.shape));
  const opensItself = quiet || (path.length <= MAX_OPEN_DEPTH && (required || isFields(before) || isSmall));
  const [isOpen, setOpen] = useState(opensItself);
  if (!isOpen && hasError(path)) setOpen(true);
  const mayGo = (!required || shape.nullable) && !quiet && (isFields(before) || !opensItself);

  function toggle(): void {
    focusNext();
    setOpen(!isOpen);
    if (isOpen) onChange(isFields(before) && !shape.nullable ? undefined : cleared(shape, before));
  }

  return (
    <div ref={ref}>
      {isOpen ? (
        <Group of={props} look="box">
          <Properties {...props} onChange={(next) => onChange(isSame(next, {}) && !isFields(before) ? before : next)} />
          {mayGo && (
            <Button className="ui-add" variant="ghost" icon="close" onClick={toggle}>
              {label("Remove {name}", { name: props.label })}
            </Button>
          )}
        </Group>
      ) : (
        <Button className="ui-add" variant="ghost" icon={isFields(value) ? "down" : "plus"} onClick={toggle}>
          {label(isFields(value) ? "Show {name}" : "Add {name}", { name: props.label })}
        </Button>
      )}
    </div>
  );
}
