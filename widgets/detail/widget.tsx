import type { WidgetMetadata } from "gptserve/widget";
import type { ReactNode } from "react";
import { Shell } from "../_shared/index.js";
import { DetailView } from "./view.js";

export const widgetMetadata: WidgetMetadata = {
  description: "Shows the fields of one record.",
  prefersBorder: true,
};

export default function DetailWidget(): ReactNode {
  return <Shell>{(data, options) => <DetailView data={data} options={options} />}</Shell>;
}
