import { type ReactNode, useMemo, useState } from "react";
import { type ViewProps, WrongShape } from "../_shared/index.js";
import { TableView } from "../table/view.js";
import { Legend } from "./legend.js";
import { Pie } from "./pie.js";
import { Plot } from "./plot.js";
import { chartOf } from "./series.js";
import "./chart.css";

export function ChartView({ data, options }: ViewProps): ReactNode {
  const chart = useMemo(() => chartOf(data, options), [data, options]);
  const [isOpen, setOpen] = useState(false);
  if (!chart) return <WrongShape needs="rows with numbers" data={data} />;
  return (
    <div className="chart">
      {chart.type === "pie" ? (
        <Pie chart={chart} />
      ) : (
        <>
          <Legend entries={chart.series} />
          <Plot chart={chart} />
        </>
      )}
      {chart.total > chart.labels.length && (
        <p className="muted">
          The chart shows the first {chart.labels.length.toLocaleString("en")} of {chart.total.toLocaleString("en")}{" "}
          rows.
        </p>
      )}
      <details onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary className="muted">Data</summary>
        {isOpen && <TableView data={data} options={options} />}
      </details>
    </div>
  );
}
