import type { Run } from "gptserve/widget";
import { type ReactNode, useState } from "react";
import { Button, useLabels } from "../ui/index.js";
import { clip } from "./format.js";

/** What a run under way is doing, and a button that cancels it. */
export function Progress({ run }: { run: Run }): ReactNode {
  const label = useLabels();
  const [cancel, setCancel] = useState<"asked" | "refused">();
  async function stop(): Promise<void> {
    if (cancel === "asked") return;
    setCancel("asked");
    if (!(await run.cancel())) setCancel("refused");
  }
  const doing = run.status === "queued" ? label("Waiting to start…") : clip(run.message, 200) || label("Working…");
  return (
    <div className="progress">
      <span className="spinner" />
      <p role="status">
        {cancel === "asked" ? label("Cancelling…") : doing}
        {cancel === "refused" && <span className="failed"> {label("The run could not be cancelled.")}</span>}
      </p>
      <Button aria-disabled={cancel === "asked"} onClick={stop}>
        {label("Cancel")}
      </Button>
    </div>
  );
}
