import { type ReactNode, useMemo } from "react";
import type { RunEvent } from "../../../server/runtime/types.js";
import { Code } from "../code.js";
import { Fold } from "../fold.js";
import { duration } from "../format.js";
import { type CallNode, foldEvents } from "./fold-events.js";
import "../styles/controls.css";
import "../styles/call-tree.css";

/** A run's calls, finished or not. It needs only an ancestor with `data-look="light"` or `"dark"`. */
export function CallTree({ events }: { events: readonly RunEvent[] }): ReactNode {
  const roots = useMemo(() => foldEvents(events), [events]);
  if (roots.length === 0) return <p className="empty">No calls were recorded.</p>;
  return <Branches nodes={roots} top />;
}

function Branches({ nodes, top = false }: { nodes: readonly CallNode[]; top?: boolean }): ReactNode {
  return (
    <ol className="calls" aria-label={top ? "Call tree" : undefined}>
      {nodes.map((node) => (
        <li key={node.id}>
          <Fold summary={<Summary node={node} />} startOpen={top}>
            {node.model && (
              <div className="caption">
                {node.model}: {node.promptTokens} tokens in, {node.completionTokens} out{node.cached && ", cached"}
              </div>
            )}
            {node.input && <Code label="Input" value={node.input} />}
            {node.output && <Code label="Output" value={node.output} />}
            {node.error !== undefined && <Code label="Error" value={node.error} />}
          </Fold>
          {node.children.length > 0 && <Branches nodes={node.children} />}
        </li>
      ))}
    </ol>
  );
}

function Summary({ node }: { node: CallNode }): ReactNode {
  const tokens = node.promptTokens + node.completionTokens;
  return (
    <>
      <span className="name">{node.tool}</span>
      {node.role !== "tool" && <span className="tag">{node.role}</span>}
      {node.error !== undefined && <span className="tag bad">failed</span>}
      <span className="caption end">
        {tokens > 0 && `${tokens} tokens · `}
        {node.end === undefined ? "working…" : duration(node.end - node.start)}
      </span>
    </>
  );
}
