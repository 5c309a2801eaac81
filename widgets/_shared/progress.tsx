import type { Run } from "gptserve/widget";
import { type ReactNode, useState } from "react";
import { clip } from "./format.js";

/** What a run under way is doing, and a button that cancels it. */
export function Progress({ run }: { run: Run }): ReactNode {
  const [cancel, setCancel] = useState<"asked" | "refused">();
  async function stop(): Promise<void> {
    if (cancel === "asked") return;
    setCancel("asked");
    if (!(await run.cancel())) setCancel("refused");
  }
  const doing = run.status === "queued" ? "Waiting to start…" : clip(run.message, 200) || "Working…";
  return (
    <div className="progress">
      <span className="spinner" />
      <p role="status">
        {cancel === "asked" ? "Cancelling…" : doing}
        {cancel === "refused" && <span className="failed"> The run could not be cancelled.</span>}
      </p>
      <button type="button" className="button" aria-disabled={cancel === "asked"} onClick={stop}>
        Cancel
      </button>
    </div>
  );
}
