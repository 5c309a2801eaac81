// Small parts that the media views have in common.
import { type ComponentProps, type ReactNode, useState } from "react";
import type { Item } from "../_shared/index.js";
import type { IconName } from "../ui/icon.js";
import { Button, Icon, useFormat, useLabels } from "../ui/index.js";
import { textOf } from "../ui/value.js";
import "./parts.css";

interface IconButtonProps {
  readonly icon: IconName;
  /** In English. */
  readonly label: string;
  /** It keeps the keyboard's focus, which a disabled button would lose. */
  readonly spent?: boolean;
  readonly onClick: () => void;
}

export function IconButton({ icon, label: english, spent, onClick }: IconButtonProps): ReactNode {
  const label = useLabels();
  return <Button icon={icon} aria-label={label(english)} aria-disabled={spent} onClick={onClick} />;
}

/** An item's rating, price and subtitle on one line. */
export function Byline({ item: { rating, price, subtitle, raw } }: { item: Item }): ReactNode {
  const label = useLabels();
  const format = useFormat();
  const facts = [
    rating !== undefined && `★ ${format.number(Number(rating.toFixed(2)))}`,
    price && textOf({ value: price, name: "price", record: raw }, format, label),
    subtitle && textOf({ value: subtitle, brief: true }, format, label),
  ];
  const text = facts.filter(Boolean).join(" · ");
  return text && <bdi className="byline">{text}</bdi>;
}

/** A summary that unfolds. */
export function Fold({ summary, children, ...rest }: ComponentProps<"details"> & { summary: string }): ReactNode {
  return (
    <details {...rest}>
      <summary className="fold">
        {summary}
        <Icon name="down" />
      </summary>
      {children}
    </details>
  );
}

/** The first items, and a button for more while there are any, so that a huge result draws quickly. */
export function useFirst<T>(items: readonly T[], first: number, step = first): [T[], ReactNode] {
  const label = useLabels();
  const [count, setCount] = useState(first);
  const left = items.length - count;
  const more = items.length > first && (
    <Button className="show-more" aria-disabled={left <= 0} onClick={() => setCount(count + step)}>
      {left > 0
        ? label("Show more ({count} left)", { count: left })
        : label("All {count} shown", { count: items.length })}
    </Button>
  );
  return [items.slice(0, count), more];
}
