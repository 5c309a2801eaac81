import type { Run, RunCall } from "gptserve/widget";
import { type ReactNode, useEffect, useState } from "react";
import "./run.css";

const MAX_ROWS = 200;
const MAX_INDENT = 6;
const MARKS = { done: "✓", failed: "✕", stopped: "–", running: "" };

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

function timeOf(milliseconds: number): string {
  const seconds = Math.max(0, milliseconds) / 1000;
  return seconds < 60 ? `${seconds.toFixed(1)} s` : `${Math.floor(seconds / 60)} min ${Math.floor(seconds % 60)} s`;
}

const count = (number: number, noun: string): string =>
  `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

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
  const isLive = status === "running" || status === "queued";
  const now = useNow(isLive);
  if (calls.length === 0) return null;
  const rows = treeOf(calls);
  const tokens = calls.reduce((sum, call) => sum + (call.tokens ?? 0), 0);
  return (
    <details className="steps" open={status !== "succeeded"}>
      <summary className="muted">
        {count(calls.length, "call")}
        {tokens > 0 && ` · ${count(tokens, "token")}`}
        {rows.length > MAX_ROWS && ` · the last ${MAX_ROWS} are shown`}
      </summary>
      <ol aria-label="Calls">
        {rows.slice(-MAX_ROWS).map(({ call, depth }) => {
          const state = call.state === "running" && !isLive ? "stopped" : call.state;
          const end = call.endedAt ?? (isLive ? now : undefined);
          return (
            <li key={call.id} style={{ paddingLeft: Math.min(depth, MAX_INDENT) * 18 }}>
              <span role="img" aria-label={state} className={state === "running" ? "spinner" : `mark ${state}`}>
                {MARKS[state]}
              </span>
              <span className="tool">{call.tool}</span>
              <span className="muted">
                {[call.tokens && count(call.tokens, "token"), end && timeOf(end - call.startedAt)]
                  .filter(Boolean)
                  .join(" · ")}
              </span>
            </li>
          );
        })}
      </ol>
    </details>
  );
}
