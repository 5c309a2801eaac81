import type { WidgetMetadata } from "gptserve/widget";
import type { ReactNode } from "react";
import { Shell } from "../_shared/index.js";
import { CarouselView } from "./view.js";

export const widgetMetadata: WidgetMetadata = {
  description: "Shows every item of the result as a card in a row that the user scrolls.",
  prefersBorder: true,
};

export default function CarouselWidget(): ReactNode {
  return <Shell>{(data, options) => <CarouselView data={data} options={options} />}</Shell>;
}
