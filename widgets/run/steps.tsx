import type { Run, RunCall } from "gptserve/widget";
import { type ReactNode, useEffect, useState } from "react";
import { Fold } from "../carousel/parts.js";
import { Icon, useFormat, useLabels } from "../ui/index.js";
import "./run.css";

const MAX_ROWS = 200;
const MAX_INDENT = 6;
const MARKS = { done: "check", failed: "close", stopped: "minus" } as const;

interface Row {
  readonly call: RunCall;
  readonly depth: number;
}

/** Each call after its caller. One whose caller is unknown is a root. */
function treeOf(calls: readonly RunCall[]): Row[] {
  const children = new Map<string | undefined, RunCall[]>([[undefined, []]]);
  for (const call of calls) {
    (children.get(call.parentId) ?? children.get(undefined))?.push(call);
    children.set(call.id, []);
  }
  const below = (id: string | undefined, depth: number): Row[] =>
    (children.get(id) ?? []).flatMap((call) => [{ call, depth }, ...below(call.id, depth + 1)]);
  return below(undefined, 0);
}

function timeOf(milliseconds: number, locale: string): string {
  const seconds = Math.max(0, milliseconds) / 1000;
  const amount = (value: number, unit: string, digits = 0): string =>
    value.toLocaleString(locale, { style: "unit", unit, minimumFractionDigits: digits, maximumFractionDigits: digits });
  if (seconds < 60) return amount(seconds, "second", 1);
  return `${amount(Math.floor(seconds / 60), "minute")} ${amount(Math.floor(seconds % 60), "second")}`;
}

function useNow(isTicking: boolean): number {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    if (!isTicking) return;
    const timer = setInterval(() => setNow(Date.now()), 500);
    return () => clearInterval(timer);
  }, [isTicking]);
  return now;
}

/** A run's call tree: open while it goes on, and folded above its result. */
export function Steps({ run: { calls, status } }: { run: Run }): ReactNode {
  const label = useLabels();
  const { locale } = useFormat();
  const isLive = status === "running" || status === "queued";
  const now = useNow(isLive);
  if (calls.length === 0) return null;
  const rows = treeOf(calls);
  const tokens = calls.reduce((sum, call) => sum + (call.tokens ?? 0), 0);
  const tokensOf = (count: number): string => label(count === 1 ? "1 token" : "{count} tokens", { count });
  const facts = [
    label(calls.length === 1 ? "1 call" : "{count} calls", { count: calls.length }),
    tokens > 0 && tokensOf(tokens),
    rows.length > MAX_ROWS && label("the last {count} are shown", { count: MAX_ROWS }),
  ];
  return (
    <Fold className="steps" summary={facts.filter(Boolean).join(" · ")} open={status !== "succeeded"}>
      <ol aria-label={label("Calls")}>
        {rows.slice(-MAX_ROWS).map(({ call, depth }) => {
          const state = call.state === "running" && !isLive ? "stopped" : call.state;
          const end = call.endedAt ?? (isLive ? now : undefined);
          return (
            <li key={call.id} style={{ paddingInlineStart: Math.min(depth, MAX_INDENT) * 18 }}>
              <span role="img" aria-label={label(state)} className="mark" data-state={state}>
                {state === "running" ? <span className="ui-spinner" /> : <Icon name={MARKS[state]} />}
              </span>
              <span className="tool">{call.tool}</span>
              <span className="ui-muted">
                {[call.tokens && tokensOf(call.tokens), end && timeOf(end - call.startedAt, locale)]
                  .filter(Boolean)
                  .join(" · ")}
              </span>
            </li>
          );
        })}
      </ol>
    </Fold>
  );
}
