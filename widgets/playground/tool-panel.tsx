import type { ReactNode } from "react";
import type { Fields } from "../kit/host/result.js";
import { Code } from "./code.js";
import { ToolForm } from "./form/tool-form.js";
import { textOf } from "./format.js";
import { DIALECTS } from "./host/dialects.js";
import { WidgetView } from "./host/widget-view.js";
import type { Call, Tool } from "./types.js";

interface Props {
  readonly tool: Tool;
  readonly call: Call | undefined;
  /** The call, with the result of the run that it became. A widget gets `call` and follows the run itself. */
  readonly followed: Call | undefined;
  onRun(input: Fields): void;
  onStop(): void;
}

export function ToolPanel({ tool, call, followed, onRun, onStop }: Props): ReactNode {
  const { name, title, description, annotations, inputSchema } = tool;
  const dialect = DIALECTS["MCP Apps"];
  const hasWidget = dialect.widgetUri(tool) !== undefined;

  function preview(): ReactNode {
    if (!call) return <p className="empty">The tool's {hasWidget ? "widget" : "answer"} appears here.</p>;
    if (hasWidget) return <WidgetView key={call.id} tool={tool} call={call} latest />;
    if (!followed?.result) return <p className="empty">Waiting for the tool…</p>;
    return <Code label="This tool has no widget. The model reads:" value={textOf(followed.result)} />;
  }

  return (
    <>
      <section className="tool">
        <div className="row">
          <h2>{title ?? name}</h2>
          {annotations?.readOnlyHint && <span className="tag">Read-only</span>}
          {annotations?.destructiveHint && <span className="tag warn">Destructive</span>}
          {!dialect.mayCall(tool) && <span className="tag">Not for widgets</span>}
        </div>
        {description && <p className="description">{description}</p>}
        <ToolForm
          schema={inputSchema}
          last={call?.input}
          onRun={onRun}
          onStop={followed && !followed.result ? onStop : undefined}
        />
      </section>
      <section className="stage" aria-label="Preview">
        {preview()}
      </section>
    </>
  );
}
