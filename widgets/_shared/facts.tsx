import type { ReactNode } from "react";
import { textOf, useFormat, useLabels, Value } from "../ui/index.js";
import { isBlank, valueAt } from "./data.js";
import { clip } from "./format.js";
import type { Item } from "./items.js";
import { Link } from "./link.js";

/** An item's subtitle, rating and price on one line. */
export function Facts({ item: { raw, roles, subtitle, rating, price } }: { item: Item }): ReactNode {
  const format = useFormat();
  const label = useLabels();
  const text = (field = "", name = field): string =>
    clip(textOf({ value: valueAt(raw, field), name, record: raw, brief: true }, format, label), 200);
  const facts = [
    subtitle && text(roles.subtitle),
    rating !== undefined && `★\u00a0${format.number(rating)}`,
    price && text(roles.price, roles.price?.replace(/[^.]*$/, "price")),
  ].filter(Boolean);
  return (
    facts.length > 0 && (
      <p className="muted">
        <bdi>{facts.join(" · ")}</bdi>
      </p>
    )
  );
}

/** An item's state as a badge. */
function State({ item: { raw, roles } }: { item: Item }): ReactNode {
  const value = roles.state && valueAt(raw, roles.state);
  return !isBlank(value) && <Value value={value} name="status" />;
}

/** An item's title and state, above its facts. */
export function Headline({ item }: { item: Item }): ReactNode {
  return (
    <>
      <div className="headline">
        <h2>
          <Link href={item.link}>
            <bdi>{item.title}</bdi>
          </Link>
        </h2>
        <State item={item} />
      </div>
      <Facts item={item} />
    </>
  );
}
