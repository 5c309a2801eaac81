import type { ReactNode } from "react";
import { clip, formatValue } from "./format.js";
import { Link } from "./link.js";

/** A field's value as text of at most `length` characters, and as a link if it is a web address. */
export function Value({ of, length }: { of: unknown; length: number }): ReactNode {
  const text = clip(formatValue(of), length);
  return text ? <Link href={of}>{text}</Link> : <span className="muted">–</span>;
}
