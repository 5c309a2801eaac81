import { type RefObject, useLayoutEffect, useRef, useState } from "react";

const CARDS_BELOW = 440;
const MOST_COLUMNS = 16;
const CARD_FIELDS = 6;

interface Fit {
  readonly frame: RefObject<HTMLDivElement | null>;
  readonly asCards: boolean;
  /** How many of the columns there is room for. */
  readonly count: number;
}

/** Drops columns, before anything is painted, until the table in `frame` needs no scrolling. */
export function useFit(columns: number, content: unknown): Fit {
  const frame = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(window.innerWidth);
  const [tried, setTried] = useState({ width, columns, content, count: MOST_COLUMNS });
  const isCurrent = tried.width === width && tried.columns === columns && tried.content === content;
  const asCards = width > 0 && width < CARDS_BELOW && columns > 1;
  const count = Math.min(columns, asCards ? CARD_FIELDS : isCurrent ? tried.count : MOST_COLUMNS);

  useLayoutEffect(() => {
    const element = frame.current;
    if (!element) return;
    setWidth(element.clientWidth);
    const observer = new ResizeObserver(() => setWidth(element.clientWidth));
    observer.observe(element);
    return () => observer.disconnect();
  }, []);

  useLayoutEffect(() => {
    const element = frame.current;
    const overflows = element && element.clientWidth > 0 && element.scrollWidth > element.clientWidth + 1;
    if (overflows && !asCards && count > 1) setTried({ width, columns, content, count: count - 1 });
  });
  return { frame, asCards, count };
}
