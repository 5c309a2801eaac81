import type { WidgetMetadata } from "gptserve/widget";
import type { ReactNode } from "react";
import { Shell } from "../_shared/index.js";
import { AutoView } from "./view.js";

export const widgetMetadata: WidgetMetadata = {
  description: "Shows the whole result, laid out to suit its shape.",
  prefersBorder: true,
};

export default function AutoWidget(): ReactNode {
  return <Shell takes="anything">{(data, options) => <AutoView data={data} options={options} />}</Shell>;
}
