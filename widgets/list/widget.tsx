import type { WidgetMetadata } from "gptserve/widget";
import type { ReactNode } from "react";
import { Shell } from "../_shared/index.js";
import { ListView } from "./view.js";

export const widgetMetadata: WidgetMetadata = {
  description: "Shows the result's rows as a list.",
  prefersBorder: true,
};

export default function ListWidget(): ReactNode {
  return <Shell>{(data, options) => <ListView data={data} options={options} />}</Shell>;
}
