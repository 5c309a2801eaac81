import type { ReactNode } from "react";

export function Legend({ entries }: { entries: readonly { name: string; color: string }[] }): ReactNode {
  return (
    <ul className="legend">
      {entries.map(({ name, color }) => (
        <li key={color}>
          <span style={{ background: color }} />
          {name}
        </li>
      ))}
    </ul>
  );
}
