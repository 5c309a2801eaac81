import type { ReactNode } from "react";
import "./controls.css";

export type Tone = "neutral" | "info" | "success" | "warning" | "danger";

const WORDS: [Tone, string][] = [
  [
    "success",
    "accepted active approved available complete completed confirmed delivered done enabled fulfilled healthy instock live merged ok online paid passed published ready resolved solved succeeded success successful valid verified won",
  ],
  [
    "warning",
    "awaiting degraded due inreview lowstock medium onhold partial paused pending queued review unpaid unverified waiting warn warning",
  ],
  [
    "danger",
    "blocked critical declined denied disputed down error expired failed failure fatal high invalid lost outofstock overdue pastdue rejected suspended unhealthy urgent",
  ],
  ["info", "doing inprogress intransit new open opened placed processing running scheduled sent shipped started"],
];

/** Only a whole state counts, so that "not paid" is never green. */
export function toneOf(state: string): Tone {
  const word = state.toLowerCase().replace(/[\s_-]/g, "");
  return WORDS.find(([, words]) => words.split(" ").includes(word))?.[0] ?? "neutral";
}

export interface BadgeProps {
  readonly children: ReactNode;
  /** Without it, the colour follows the English word for the state. */
  readonly tone?: Tone;
}

export function Badge({ children, tone }: BadgeProps): ReactNode {
  return (
    <span className="ui-badge" data-tone={tone ?? (typeof children === "string" ? toneOf(children) : "neutral")}>
      {children}
    </span>
  );
}
