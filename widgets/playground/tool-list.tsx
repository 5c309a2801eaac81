import { type ReactNode, useState } from "react";
import { DIALECTS } from "./host/dialects.js";
import type { Tool } from "./types.js";

const PAGE = 200;

interface Props {
  readonly tools: readonly Tool[];
  readonly chosen: string | undefined;
  /** Shown above the tools. */
  readonly children?: ReactNode;
  onChoose(name: string): void;
}

export function ToolList({ tools, chosen, children, onChoose }: Props): ReactNode {
  const [filter, setFilter] = useState("");
  const [shown, setShown] = useState(PAGE);
  const words = filter.toLowerCase().split(/\s+/);
  const found = tools.filter(({ name, title = "", description = "" }) => {
    const text = `${name} ${title} ${description}`.toLowerCase();
    return words.every((word) => text.includes(word));
  });
  return (
    <nav className="tools" aria-label="Tools">
      {children}
      <input
        type="search"
        aria-label="Filter tools"
        placeholder="Filter tools"
        value={filter}
        onChange={({ target }) => setFilter(target.value)}
      />
      <div className="caption" role="status">
        {filter && `${found.length} of `}
        {tools.length} {tools.length === 1 ? "tool" : "tools"}
      </div>
      <ul>
        {found.slice(0, shown).map((tool) => (
          <li key={tool.name}>
            <button
              type="button"
              aria-label={tool.name}
              aria-current={tool.name === chosen}
              onClick={() => onChoose(tool.name)}
            >
              <span className="name">{tool.name}</span>
              {DIALECTS["MCP Apps"].widgetUri(tool) && <span className="has-widget" title="Has a widget" />}
            </button>
          </li>
        ))}
      </ul>
      {found.length > shown && (
        <button type="button" className="quiet" onClick={() => setShown(shown + PAGE)}>
          Show more
        </button>
      )}
    </nav>
  );
}
