import { type ReactNode, useState } from "react";
import { isGoing, type RunStatus } from "../../kit/host/runs.js";
import { CallTree } from "../calls/call-tree.js";
import { ResultView } from "../result-view.js";
import { cancelRun, useRun } from "./use-run.js";
import { type ListedRun, useRunList } from "./use-run-list.js";

const TONES: Record<RunStatus, string> = {
  queued: "",
  running: "accent",
  succeeded: "good",
  failed: "bad",
  cancelled: "warn",
};

function Status({ of }: { of: RunStatus }): ReactNode {
  return <span className={`tag ${TONES[of]}`}>{of}</span>;
}

function RunDetail({ run }: { run: ListedRun }): ReactNode {
  const { id, tool, request, createdAt } = run;
  const { events, end } = useRun(id);
  const [isRefused, setRefused] = useState(false);
  const status = end?.status ?? run.status;
  return (
    <>
      <main>
        <section className="tool">
          <div className="row">
            <h2>{tool}</h2>
            <Status of={status} />
            {isGoing({ status }) && (
              <button type="button" className="primary end" onClick={async () => setRefused(!(await cancelRun(id)))}>
                Cancel run
              </button>
            )}
          </div>
          <p className="description">
            <code>{id}</code> · {new Date(createdAt).toLocaleString("en-GB")}
          </p>
          {isRefused && <p className="mistake">The run could not be cancelled.</p>}
        </section>
        <section className="run-calls">
          <CallTree events={events} />
        </section>
      </main>
      <aside className="inspector" aria-label="Result">
        <ResultView call={{ id, tool, input: request.args, result: end?.result }} />
      </aside>
    </>
  );
}

/** The page's three columns: the runs, the chosen one's call tree, and its result. */
export function RunsView(): ReactNode {
  const runs = useRunList();
  const [wanted, setWanted] = useState<string>();
  const chosen = runs?.find(({ id }) => id === wanted) ?? runs?.[0];
  // Pins the choice, so that a new run does not move it.
  if (chosen && chosen.id !== wanted) setWanted(chosen.id);
  return (
    <>
      <nav className="tools" aria-label="Runs">
        <div className="caption">Newest first</div>
        <ul>
          {runs?.map(({ id, tool, status }) => (
            <li key={id}>
              <button type="button" aria-current={id === chosen?.id} onClick={() => setWanted(id)}>
                <span className="name">{tool}</span>
                <Status of={status} />
              </button>
            </li>
          ))}
        </ul>
      </nav>
      {chosen ? (
        <RunDetail key={chosen.id} run={chosen} />
      ) : (
        <main>
          <p className="empty">{runs ? "No runs yet. A call that goes to the background appears here." : "Loading…"}</p>
        </main>
      )}
    </>
  );
}
