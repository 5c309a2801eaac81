import type { WidgetMetadata } from "gptserve/widget";
import type { ReactNode } from "react";
import { Shell } from "../_shared/index.js";
import { VideoView } from "./view.js";

export const widgetMetadata: WidgetMetadata = {
  description: "Plays the result's videos.",
  prefersBorder: true,
};

export default function VideoWidget(): ReactNode {
  return <Shell takes="anything">{(data, options) => <VideoView data={data} options={options} />}</Shell>;
}
