import type { WidgetMetadata } from "gptserve/widget";
import type { ReactNode } from "react";
import { Shell } from "../_shared/index.js";
import { MarkdownView } from "./view.js";

export const widgetMetadata: WidgetMetadata = {
  description: "Shows the result's text, formatted.",
  prefersBorder: true,
};

export default function MarkdownWidget(): ReactNode {
  return <Shell takes="anything">{(data, options) => <MarkdownView data={data} options={options} />}</Shell>;
}
