import type { WidgetMetadata } from "gptserve/widget";
import type { ReactNode } from "react";
import { Shell } from "../_shared/index.js";
import { MapView } from "./view.js";

export const widgetMetadata: WidgetMetadata = {
  description: "Shows the result's places on a map, beside a list of them.",
  prefersBorder: true,
};

export default function MapWidget(): ReactNode {
  return <Shell>{(data, options) => <MapView data={data} options={options} />}</Shell>;
}
