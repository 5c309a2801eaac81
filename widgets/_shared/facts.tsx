import type { ReactNode } from "react";
import type { Item } from "./items.js";

/** An item's subtitle, rating and price on one line. */
export function Facts({ item: { subtitle, rating, price } }: { item: Item }): ReactNode {
  const facts = [subtitle, rating === undefined ? "" : `★\u00a0${rating}`, price].filter(Boolean);
  return facts.length > 0 && <p className="muted">{facts.join(" · ")}</p>;
}
