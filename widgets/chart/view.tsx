import { type ReactNode, useMemo, useState } from "react";
import { type ViewProps, WrongShape } from "../_shared/index.js";
import { Fold } from "../carousel/parts.js";
import { TableView } from "../table/view.js";
import { useLabels } from "../ui/index.js";
import { Legend } from "./legend.js";
import { Pie } from "./pie.js";
import { Plot } from "./plot.js";
import { chartOf } from "./series.js";
import "./chart.css";

export function ChartView({ data, options }: ViewProps): ReactNode {
  const label = useLabels();
  const chart = useMemo(() => chartOf(data, options), [data, options]);
  const [isOpen, setOpen] = useState(false);
  if (!chart) return <WrongShape needs="rows with numbers" data={data} />;
  return (
    <div className="chart">
      {chart.type === "pie" ? (
        <Pie chart={chart} />
      ) : (
        <>
          <Legend entries={chart.series.map(({ name, color }) => ({ name: label(name), color }))} />
          <Plot chart={chart} />
        </>
      )}
      {chart.total > chart.labels.length && (
        <p className="ui-muted">
          {label("The chart shows the first {count} of {total} rows.", {
            count: chart.labels.length,
            total: chart.total,
          })}
        </p>
      )}
      <Fold summary={label("Data")} onToggle={(event) => setOpen(event.currentTarget.open)}>
        {isOpen && <TableView data={data} options={options} />}
      </Fold>
    </div>
  );
}
