import type { WidgetMetadata } from "gptserve/widget";
import type { ReactNode } from "react";
import { Shell } from "../_shared/index.js";
import { TableView } from "./view.js";

export const widgetMetadata: WidgetMetadata = {
  description: "Shows the result's rows in a table that the user can sort, filter and page through.",
  prefersBorder: true,
};

export default function TableWidget(): ReactNode {
  return <Shell>{(data, options) => <TableView data={data} options={options} />}</Shell>;
}
