import type { ReactNode } from "react";
import type { Chart } from "./series.js";

export interface Scales {
  /** The width that each label has. */
  readonly band: number;
  x(place: number): number;
  y(value: number): number;
}

/** Each series' bars or line. A line has a dot where a point stands alone, and at the `active` place. */
export function Marks({ chart, scales, active }: { chart: Chart; scales: Scales; active?: number }): ReactNode {
  const { type, series } = chart;
  const { band, x, y } = scales;
  const bar = Math.min((band * 0.72) / series.length, 48);
  return series.map(({ color, values }, order) => {
    const points = values.flatMap((value, place) => (value === undefined ? [] : { value, place }));
    if (type === "bar") {
      return (
        <g key={color} fill={color}>
          {points.map(({ value, place }) => (
            <rect
              key={place}
              x={x(place) + (order - series.length / 2 + 0.05) * bar}
              y={Math.min(y(value), y(0))}
              width={bar * 0.9}
              height={Math.abs(y(value) - y(0))}
              rx={Math.min(4, bar / 4)}
            />
          ))}
        </g>
      );
    }
    const follows = (place: number): boolean => values[place - 1] !== undefined;
    const path = points.map(
      ({ value, place }) => `${follows(place) ? "L" : "M"}${x(place).toFixed(1)} ${y(value).toFixed(1)}h0`,
    );
    const dots = points.filter(
      ({ place }) => place === active || (band >= 12 && !follows(place) && values[place + 1] === undefined),
    );
    return (
      <g key={color} fill={color}>
        <path d={path.join("")} stroke={color} />
        {dots.map(({ value, place }) => (
          <circle key={place} cx={x(place)} cy={y(value)} r={4} />
        ))}
      </g>
    );
  });
}
