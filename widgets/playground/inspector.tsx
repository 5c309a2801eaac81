import { type ReactNode, useState } from "react";
import { CallTree } from "./calls/call-tree.js";
import { traceStore } from "./live.js";
import { MessageLog } from "./message-log.js";
import { CallStatus, ResultView } from "./result-view.js";
import type { Followed } from "./runs/use-followed.js";
import { useStore } from "./store.js";
import { Switch } from "./switch.js";

const TABS = ["Result", "Call tree", "Messages"] as const;

export function Inspector({ call }: { call: Followed | undefined }): ReactNode {
  const [tab, setTab] = useState<(typeof TABS)[number]>("Result");
  const traces = useStore(traceStore);

  function content(): ReactNode {
    if (tab === "Messages") return <MessageLog />;
    if (!call) return <p className="empty">No call yet.</p>;
    return tab === "Result" ? <ResultView call={call} /> : <CallTree events={call.events ?? traces[call.id] ?? []} />;
  }

  return (
    <aside className="inspector" aria-label="Inspector">
      <div className="row">
        <Switch label="Inspect" values={TABS} value={tab} onChange={setTab} />
        <span className="end" role="status">
          {call && <CallStatus call={call} />}
        </span>
      </div>
      {content()}
    </aside>
  );
}
