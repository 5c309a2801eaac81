import type { ReactNode } from "react";
import { useHostState } from "./hooks/use-host.js";

/** What a widget shows of a run when it has no code for one. Styled inline, to need nothing of the widget's CSS. */
export function ProgressBar(): ReactNode {
  const [run] = useHostState("going");
  const isHidden = useHostState("ownProgress") > 0;
  if (!run || isHidden) return null;
  return (
    <div style={{ display: "flex", alignItems: "center", gap: 10, padding: "8px 16px", fontSize: 13 }}>
      <progress aria-label="Progress" style={{ flex: "none", width: 72 }} />
      <span role="status" style={{ flex: 1, overflow: "hidden", textOverflow: "ellipsis", whiteSpace: "nowrap" }}>
        {run.message || "Working…"}
      </span>
      <button
        type="button"
        onClick={run.cancel}
        style={{ all: "revert", border: 0, background: "none", color: "inherit", font: "inherit", cursor: "pointer" }}
      >
        Cancel
      </button>
    </div>
  );
}
