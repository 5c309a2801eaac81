import { type RefObject, useLayoutEffect, useRef } from "react";

export const CONTROLS = "input, select, textarea";

/** For a button that goes away or adds a control: `focusNext` says what gets the focus after the next render. */
export function useFocus(): { ref: RefObject<HTMLDivElement | null>; focusNext(within?: string): void } {
  const ref = useRef<HTMLDivElement>(null);
  const wanted = useRef<string>(undefined);
  useLayoutEffect(() => {
    if (wanted.current === undefined) return;
    const part = wanted.current ? ref.current?.querySelector(`:scope > ${wanted.current}`) : ref.current;
    wanted.current = undefined;
    const target = part?.querySelector(`${CONTROLS}, button`) ?? part;
    if (target instanceof HTMLElement) target.focus();
  });
  return {
    ref,
    focusNext(within = "") {
      wanted.current = within;
    },
  };
}
