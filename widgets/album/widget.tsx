import type { WidgetMetadata } from "gptserve/widget";
import type { ReactNode } from "react";
import { Shell } from "../_shared/index.js";
import { AlbumView } from "./view.js";

export const widgetMetadata: WidgetMetadata = {
  description: "Shows the result's pictures in a grid. The user can open each one.",
  prefersBorder: true,
};

export default function AlbumWidget(): ReactNode {
  return <Shell>{(data, options) => <AlbumView data={data} options={options} />}</Shell>;
}
