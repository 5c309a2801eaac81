import type { ReactNode } from "react";
import { Legend } from "./legend.js";
import { type Chart, COLORS, colorOf } from "./series.js";

/** A ring of the first series. The smallest shares become one, "Other". */
export function Pie({ chart: { x, labels, series } }: { chart: Chart }): ReactNode {
  const all = labels.map((label, place) => ({ label, value: series[0]?.values[place] ?? 0 }));
  const parts = all.filter(({ value }) => value > 0).sort((a, b) => b.value - a.value);
  const sum = (some: typeof parts): number => some.reduce((total, { value }) => total + value, 0);
  const total = sum(parts);
  if (total === 0 || all.some(({ value }) => value < 0)) {
    return <p className="notice">A pie chart needs values that are not negative and not all zero.</p>;
  }
  if (parts.length > COLORS) parts.push({ label: "Other", value: sum(parts.splice(COLORS - 1)) });
  const slices = parts.map(({ label, value }, place) => {
    const share = (100 * value) / total;
    return {
      name: `${label} · ${Number(share.toFixed(1))}%`,
      color: colorOf(place),
      share,
      start: (100 * sum(parts.slice(0, place))) / total,
    };
  });
  return (
    <div className="pie">
      <svg viewBox="-50 -50 100 100" role="img" aria-label={`Pie chart of ${series[0]?.name} by ${x}`}>
        {slices.map(({ name, color, share, start }) => (
          <circle
            key={color}
            r={39}
            stroke={color}
            pathLength={100}
            strokeDasharray={`${Math.max(share - 0.5, 0.1)} 200`}
            transform={`rotate(${start * 3.6 - 90})`}
          >
            <title>{name}</title>
          </circle>
        ))}
      </svg>
      <Legend entries={slices} />
    </div>
  );
}
