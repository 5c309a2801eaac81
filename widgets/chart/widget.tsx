import type { WidgetMetadata } from "gptserve/widget";
import type { ReactNode } from "react";
import { Shell } from "../_shared/index.js";
import { ChartView } from "./view.js";

export const widgetMetadata: WidgetMetadata = {
  description: "Shows the result's numbers as a chart.",
  prefersBorder: true,
};

export default function ChartWidget(): ReactNode {
  return <Shell>{(data, options) => <ChartView data={data} options={options} />}</Shell>;
}
