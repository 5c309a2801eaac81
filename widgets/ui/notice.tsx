import type { ReactNode } from "react";
import type { Tone } from "./badge.js";
import { useLabels } from "./labels.js";
import "./controls.css";

interface Props {
  readonly tone?: Tone;
  readonly title?: ReactNode;
  readonly children?: ReactNode;
}

/** A message in the page's flow. A screen reader interrupts for `danger`. */
export function Notice({ tone = "neutral", title, children }: Props): ReactNode {
  return (
    <div className="ui-notice" data-tone={tone} role={tone === "danger" ? "alert" : "status"}>
      {title && <strong>{title}</strong>}
      {children && <div>{children}</div>}
    </div>
  );
}

export function Skeleton(): ReactNode {
  const label = useLabels();
  return (
    <div className="ui-skeleton" role="status" aria-label={label("Loading")}>
      <span />
      <span />
      <span />
      <span />
    </div>
  );
}
