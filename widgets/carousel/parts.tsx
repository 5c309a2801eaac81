// Small parts that the carousel, album, map and video views have in common.
import { type ReactNode, useState } from "react";
import type { Item } from "../_shared/index.js";
import "./parts.css";

const ICONS = {
  left: "M10 3L5 8l5 5",
  right: "M6 3l5 5-5 5",
  plus: "M3 8h10M8 3v10",
  minus: "M3 8h10",
  close: "M4 4l8 8M12 4l-8 8",
  frame: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
};

interface IconButtonProps {
  readonly icon: keyof typeof ICONS;
  readonly label: string;
  /** It keeps the keyboard's focus, which a disabled button would lose. */
  readonly spent?: boolean;
  readonly onClick: () => void;
}

export function IconButton({ icon, label, spent, onClick }: IconButtonProps): ReactNode {
  return (
    <button
      type="button"
      className="button icon-button"
      aria-label={label}
      aria-disabled={spent}
      onClick={spent ? undefined : onClick}
    >
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={ICONS[icon]} />
      </svg>
    </button>
  );
}

/** An item's rating, price and subtitle on one line. */
export function Byline({ item: { rating, price, subtitle } }: { item: Item }): ReactNode {
  const stars = rating !== undefined && `★ ${Number(rating.toFixed(2))}`;
  const text = [stars, price, subtitle].filter(Boolean).join(" · ");
  return text && <span className="byline muted">{text}</span>;
}

/** The first items, and a button for more while there are any, so that a huge result draws quickly. */
export function useFirst<T>(items: T[], step: number): [T[], ReactNode] {
  const [count, setCount] = useState(step);
  const left = items.length - count;
  const more = items.length > step && (
    <button type="button" className="button show-more" aria-disabled={left <= 0} onClick={() => setCount(count + step)}>
      {left > 0 ? `Show more (${left} left)` : `All ${items.length} shown`}
    </button>
  );
  return [items.slice(0, count), more];
}
