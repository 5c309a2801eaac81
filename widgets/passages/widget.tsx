import type { WidgetMetadata } from "gptserve/widget";
import type { ReactNode } from "react";
import { Shell } from "../_shared/index.js";
import { PassagesView } from "./view.js";

export const widgetMetadata: WidgetMetadata = {
  description: "Shows the passages that a search found, with the matches marked and links to their sources.",
  prefersBorder: true,
};

export default function PassagesWidget(): ReactNode {
  return <Shell>{(data, options) => <PassagesView data={data} options={options} />}</Shell>;
}
