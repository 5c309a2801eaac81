import { type ReactNode, useMemo, useState } from "react";
import { pretty } from "./format.js";

const SHOWN = 50_000;

/** Text, or any other value as JSON. */
export function Code({ label, value }: { label?: string; value: unknown }): ReactNode {
  const text = useMemo(() => pretty(value), [value]);
  const [whole, setWhole] = useState(false);
  return (
    <div className="code">
      {label && <div className="caption">{label}</div>}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by keyboard */}
      <pre tabIndex={0}>{whole ? text : text.slice(0, SHOWN)}</pre>
      {!whole && text.length > SHOWN && (
        <button type="button" className="quiet" onClick={() => setWhole(true)}>
          Show all {text.length.toLocaleString("en")} characters
        </button>
      )}
    </div>
  );
}
