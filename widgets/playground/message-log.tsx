import type { ReactNode } from "react";
import { Code } from "./code.js";
import { Fold } from "./fold.js";
import { useStore } from "./store.js";
import { trafficStore } from "./traffic.js";

export function MessageLog(): ReactNode {
  const entries = useStore(trafficStore);
  return (
    <>
      <div className="row">
        <span className="caption">Newest first</span>
        <button type="button" className="quiet end" onClick={() => trafficStore.set([])}>
          Clear
        </button>
      </div>
      <div>
        {entries.toReversed().map(({ id, route, label, body, time }) => (
          <Fold
            key={id}
            summary={
              <>
                <span className={route.includes("widget") ? "tag accent" : "tag"}>{route}</span>
                <span className="name">{label}</span>
                <span className="caption end">{new Date(time).toLocaleTimeString("en-GB")}</span>
              </>
            }
          >
            <Code value={body} />
          </Fold>
        ))}
      </div>
    </>
  );
}
