import { type KeyboardEvent, type ReactNode, useEffect, useEffectEvent, useId, useState } from "react";
import { useLabels } from "../../labels.js";
import type { ControlProps, FindRecords, Suggestion } from "../context.js";
import { readNumber } from "../typed.js";
import { isUnset, Unfinished } from "../values.js";
import { Frame } from "./frame.js";
import { useDraft } from "./use-draft.js";

const MAX_SHOWN = 6;
const TYPING_MS = 200;
const PRESS_MS = 300;

/** Offers the records that an id may name. An id that is not on offer can still be typed. */
export function Picker(props: ControlProps & { readonly find: FindRecords }): ReactNode {
  const { shape, value } = props;
  const label = useLabels();
  const listId = useId();
  const [query, setQuery] = useState<string>();
  const [found, setFound] = useState<{ query: string; rows?: readonly Suggestion[] }>();
  const [names, setNames] = useState<ReadonlyMap<string, string>>(new Map());
  const [active, setActive] = useState(-1);

  function idOf(text: string): unknown {
    if (shape.kind !== "number") return text;
    const number = readNumber(text, shape, "en");
    return number instanceof Unfinished ? new Unfinished("Choose one from the list.") : number;
  }

  const { text, before, type } = useDraft(props, String, idOf);
  const find = useEffectEvent(props.find);
  // The first rows also give a prefilled id its name.
  const wanted = query ?? (isUnset(before) || found ? undefined : "");
  useEffect(() => {
    if (wanted === undefined) return;
    let isWanted = true;
    const search = async (): Promise<void> => {
      const rows = await find(wanted).catch(() => undefined);
      if (!isWanted) return;
      setFound({ query: wanted, rows });
      setNames((known) => new Map([...known, ...(rows ?? []).map((row) => [String(row.value), row.label] as const)]));
    };
    const timer = setTimeout(search, wanted ? TYPING_MS : 0);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [wanted]);

  const isOpen = query !== undefined;
  const rows = (isOpen && found?.query === query && found.rows?.slice(0, MAX_SHOWN)) || [];

  function close(): void {
    setQuery(undefined);
    setActive(-1);
  }

  function choose(row: Suggestion): void {
    type(String(row.value));
    close();
  }

  function onKeyDown(event: KeyboardEvent): void {
    const row = rows[active];
    if (event.key === "ArrowDown" && !isOpen) setQuery("");
    else if (event.key === "ArrowDown") setActive(Math.min(active + 1, rows.length - 1));
    else if (event.key === "ArrowUp") setActive(Math.max(active - 1, -1));
    else if (event.key === "Enter" && row) choose(row);
    else if ((event.key === "Escape" || event.key === "Enter") && isOpen) close();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  function status(): string {
    if (!isOpen || rows.length > 0) return "";
    if (found?.query !== query) return label("Loading");
    return label(found.rows ? "Nothing found." : "The choices could not be loaded. Type the value.");
  }

  return (
    <Frame of={props}>
      {(input) => (
        <div className="ui-picker">
          <input
            {...input}
            role="combobox"
            autoComplete="off"
            aria-autocomplete="list"
            aria-expanded={rows.length > 0}
            aria-controls={listId}
            aria-activedescendant={rows[active] && `${listId}-${active}`}
            placeholder={label("Search")}
            value={query || (!isUnset(value) && names.get(text)) || text}
            onChange={({ target }) => {
              type(target.value);
              setQuery(target.value);
              setActive(-1);
            }}
            onClick={() => setQuery(query ?? "")}
            onKeyDown={onKeyDown}
            // Closing at once would move the button that is being pressed away from the pointer.
            onBlur={({ currentTarget }) => setTimeout(() => currentTarget.matches(":focus") || close(), PRESS_MS)}
          />
          <div id={listId} role="listbox" aria-label={label("Suggestions")} hidden={rows.length === 0}>
            {rows.map((row, index) => (
              // biome-ignore lint/a11y/useFocusableInteractive lint/a11y/useKeyWithClickEvents: the input keeps the focus and takes the keys
              <div
                key={String(row.value)}
                id={`${listId}-${index}`}
                role="option"
                aria-selected={index === active}
                onMouseDown={(event) => event.preventDefault()}
                onClick={() => choose(row)}
              >
                {row.label}
              </div>
            ))}
          </div>
          <p className="ui-help" aria-live="polite">
            {status()}
          </p>
        </div>
      )}
    </Frame>
  );
}
