import type { ReactNode } from "react";

export interface Entry {
  readonly name: string;
  readonly color: string;
  /** Shown after the name, in columns. */
  readonly figures?: readonly [string, string?];
}

export function Legend({ entries }: { entries: readonly Entry[] }): ReactNode {
  return (
    <ul className={entries.some(({ figures }) => figures) ? "legend legend-figures" : "legend"}>
      {entries.map(({ name, color, figures = [] }) => (
        <li key={color}>
          <i style={{ background: color }} />
          <bdi>{name}</bdi> {figures[1] && <span className="ui-muted">{figures[1]}</span>}{" "}
          {figures[0] && <b>{figures[0]}</b>}
        </li>
      ))}
    </ul>
  );
}
