import type { ReactNode } from "react";
import { Notice, useFormat, useLabels } from "../ui/index.js";
import { Legend } from "./legend.js";
import { type Chart, COLORS, colorOf } from "./series.js";
import { amountOf, namesFor, shortNumbers } from "./wording.js";

/** A ring of the first series, around its total. The smallest shares become one, "Other". */
export function Pie({ chart }: { chart: Chart }): ReactNode {
  const label = useLabels();
  const format = useFormat();
  const [series] = chart.series;
  const all = chart.labels.map((name, place) => ({ name, value: series?.values[place] ?? 0 }));
  const sorted = all.filter(({ value }) => value > 0).sort((a, b) => b.value - a.value);
  const sum = (some: typeof all): number => some.reduce((total, { value }) => total + value, 0);
  const total = sum(sorted);
  if (!series || total === 0 || all.some(({ value }) => value < 0)) {
    return <Notice>{label("A pie chart needs values that are not negative and not all zero.")}</Notice>;
  }
  const rest = sorted.length > COLORS ? sorted.splice(COLORS - 1) : [];
  const { whole } = namesFor(chart.labels, format);
  const parts = sorted.map(({ name, value }) => ({ name: whole(name), value }));
  if (rest.length > 0) parts.push({ name: label("Other"), value: sum(rest) });
  const percent = new Intl.NumberFormat(format.locale, { style: "percent", maximumFractionDigits: 1 });
  const slices = parts.map(({ name, value }, place) => ({
    name,
    color: colorOf(place),
    figures: [percent.format(value / total), amountOf(value, series, format)] as const,
    share: (100 * value) / total,
    start: (100 * sum(parts.slice(0, place))) / total,
  }));
  const title = label("Pie chart of {series} by {x}", { series: label(series.name), x: label(chart.x) });
  return (
    <div className="pie">
      <svg viewBox="-100 -100 200 200" role="img" aria-label={title}>
        {slices.map(({ name, color, figures, share, start }) => (
          <circle
            key={color}
            r={84}
            stroke={color}
            pathLength={100}
            strokeDasharray={`${slices.length > 1 ? Math.max(share - 0.5, 0.1) : share} 200`}
            transform={`rotate(${start * 3.6 - 90})`}
          >
            <title>{`${name} · ${figures[0]}`}</title>
          </circle>
        ))}
        <text className="pie-total" y={4}>
          {shortNumbers(chart, format, 3).format(total)}
        </text>
        <text y={24}>{label("Total")}</text>
      </svg>
      <Legend entries={slices} />
    </div>
  );
}
