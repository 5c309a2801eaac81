// Lists and maps: rows that can be added and removed.
import { type ReactNode, useRef, useState } from "react";
import { Button } from "../../button.js";
import { useLabels } from "../../labels.js";
import { cleared } from "../check.js";
import type { ControlProps } from "../context.js";
import { itemOf } from "../shape.js";
import { fieldsOf, isSame, listOf, Unfinished } from "../values.js";
import { Group } from "./frame.js";
import { useChoiceText } from "./inputs.js";
import { useFocus } from "./use-focus.js";

/** More rows than this are drawn on demand. */
const PAGE = 20;

interface Row {
  /** Keeps a row's controls with it when an earlier row goes. */
  readonly id: number;
  readonly key: string;
  readonly value: unknown;
}

/** The rows of a list or a map. */
export function Rows(props: ControlProps): ReactNode {
  const { shape, path, onChange, Part } = props;
  const label = useLabels();
  const { ref, focusNext } = useFocus();
  const isMap = shape.kind === "map";
  const item = itemOf(shape);
  const [before] = useState(props.value);
  const [rows, setRows] = useState<readonly Row[]>(() =>
    Object.entries(isMap ? fieldsOf(before) : listOf(before)).map(([key, value], id) => ({ id, key, value })),
  );
  const [limit, setLimit] = useState(PAGE);
  const nextId = useRef(rows.length);

  function wholeOf(all: readonly Row[]): unknown {
    if (all.length === 0) return cleared(shape, before);
    if (!isMap) return all.map((row) => row.value);
    const keys = new Set(all.map((row) => row.key));
    if (keys.has("") || keys.size < all.length) return new Unfinished("Give each row a name of its own.");
    return Object.fromEntries(all.map((row) => [row.key, row.value]));
  }

  function update(all: readonly Row[]): void {
    setRows(all);
    onChange(wholeOf(all));
  }

  const change = (row: Row, edit: Partial<Row>): void =>
    update(rows.map((one) => (one === row ? { ...row, ...edit } : one)));

  function add(): void {
    focusNext(`:nth-child(${rows.length + 1})`);
    setLimit(Math.max(limit, rows.length + 1));
    update([
      ...rows,
      {
        id: nextId.current++,
        key: "",
        value: item.kind === "object" ? {} : item.kind === "boolean" ? false : undefined,
      },
    ]);
  }

  function remove(row: Row): void {
    focusNext(":last-child");
    update(rows.filter((one) => one !== row));
  }

  function showMore(): void {
    focusNext(`:nth-child(${limit + 1})`);
    setLimit(limit + PAGE);
  }

  return (
    <Group of={props}>
      <div className="ui-items" ref={ref}>
        {rows.slice(0, limit).map((row, index) => {
          const name = `${props.label} ${index + 1}`;
          return (
            <div key={row.id} className="ui-item">
              {isMap && (
                <input
                  className="ui-input"
                  aria-label={label("Name of {name}", { name })}
                  placeholder={label("Name")}
                  value={row.key}
                  onChange={({ target }) => change(row, { key: target.value })}
                />
              )}
              <Part
                Part={Part}
                shape={item}
                path={[...path, isMap ? row.key : String(index)]}
                label={name}
                quiet
                required
                value={row.value}
                onChange={(value) => change(row, { value })}
              />
              <Button
                variant="ghost"
                icon="close"
                aria-label={label("Remove {name}", { name })}
                onClick={() => remove(row)}
              />
            </div>
          );
        })}
        {rows.length > limit ? (
          <Button className="ui-add" variant="ghost" icon="down" onClick={showMore}>
            {label("Other rows ({count})", { count: rows.length - limit })}
          </Button>
        ) : (
          <Button
            className="ui-add"
            variant="ghost"
            icon="plus"
            aria-label={label("Add to {name}", { name: props.label })}
            onClick={add}
          >
            {label("Add")}
          </Button>
        )}
      </div>
    </Group>
  );
}

/** A list from a few choices, as a box to tick for each. */
export function Ticks(props: ControlProps): ReactNode {
  const { shape, onChange } = props;
  const textOf = useChoiceText();
  const [before] = useState(props.value);
  const listed = itemOf(shape).choices;
  const unlisted = listOf(before).filter((one) => !listed.some((choice) => isSame(choice.value, one)));
  const chosen = listOf(props.value);

  function toggle(value: unknown, isOn: boolean): void {
    const next = isOn ? [...chosen, value] : chosen.filter((one) => !isSame(one, value));
    const isAsBefore = next.length === listOf(before).length && next.every((one) => listOf(before).includes(one));
    onChange(isAsBefore ? before : next);
  }

  return (
    <Group of={props} ownsParts>
      <div className="ui-ticks">
        {[...listed, ...unlisted.map((value) => ({ value }))].map((choice) => (
          <label key={JSON.stringify(choice.value)}>
            <input
              type="checkbox"
              checked={chosen.some((one) => isSame(one, choice.value))}
              onChange={({ target }) => toggle(choice.value, target.checked)}
            />
            {textOf(choice)}
          </label>
        ))}
      </div>
    </Group>
  );
}
