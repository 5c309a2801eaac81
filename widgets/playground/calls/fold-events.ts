import type { RunEvent } from "../../../server/runtime/types.js";

export interface CallNode {
  readonly id: string;
  readonly tool: string;
  readonly role: string;
  readonly input: string;
  readonly start: number;
  readonly children: CallNode[];
  end?: number;
  /** The output so far, until the call has finished. */
  output: string;
  error?: string;
  model?: string;
  cached?: boolean;
  promptTokens: number;
  completionTokens: number;
}

/** The calls that the events tell of, each under its caller. One whose caller is unknown becomes a root. */
export function foldEvents(events: readonly RunEvent[]): CallNode[] {
  const roots: CallNode[] = [];
  const nodes = new Map<string | undefined, CallNode>();
  for (const event of events) {
    if (event.type === "callStart") {
      const { callId: id, tool, role, input, time: start } = event;
      const started = { id, tool, role, input, start, children: [], output: "", promptTokens: 0, completionTokens: 0 };
      (nodes.get(event.parentId)?.children ?? roots).push(started);
      nodes.set(id, started);
    }
    const node = nodes.get(event.callId);
    if (node) apply(event, node);
  }
  return roots;
}

function apply(event: RunEvent, node: CallNode): void {
  if (event.type === "callProgress") node.output += event.text;
  if (event.type === "callFinish") Object.assign(node, { output: event.output, end: event.time });
  if (event.type === "callFail") Object.assign(node, { error: event.error, end: event.time });
  if (event.type !== "modelReply") return;
  node.model = event.model;
  node.cached ||= event.cached;
  node.promptTokens += event.usage?.promptTokens ?? 0;
  node.completionTokens += event.usage?.completionTokens ?? 0;
}
