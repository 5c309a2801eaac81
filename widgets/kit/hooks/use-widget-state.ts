import { type Dispatch, type SetStateAction, useCallback, useEffect, useState } from "react";
import { useHost, useHostState } from "./use-host.js";

/**
 * Like `useState`, for JSON that the host saves and the model does not see. A widget has one such state.
 * Where the host cannot save it, it lasts as long as the page.
 */
export function useWidgetState<State>(initial: State | (() => State)): [State, Dispatch<SetStateAction<State>>] {
  const host = useHost();
  const [first] = useState(initial);
  const saved = useHostState("saved");
  const setState = useCallback(
    (next: SetStateAction<State>): void => {
      const before = host.state().saved ?? { value: first };
      const value = next instanceof Function ? next(before.value as State) : next;
      if (JSON.stringify(value) === JSON.stringify(before.value)) return;
      host.publish({ saved: { value } });
      host.saveState(value).catch(() => {});
    },
    [host, first],
  );
  return [saved ? (saved.value as State) : first, setState];
}

/** Tells the model, for its next turn, what the widget shows now. Null clears it; undefined sends nothing. */
export function useModelContext(value: unknown): void {
  const host = useHost();
  const json: string | undefined = JSON.stringify(value);
  useEffect(() => {
    if (json !== undefined) host.setModelContext(JSON.parse(json)).catch(() => {});
  }, [host, json]);
}
