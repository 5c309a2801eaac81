import type { WidgetMetadata } from "gptserve/widget";
import type { ReactNode } from "react";
import { Shell } from "../_shared/index.js";
import { AutoView } from "../auto/view.js";
import { Steps } from "./steps.js";

export const widgetMetadata: WidgetMetadata = {
  description: "Shows a long call's steps as they happen, with a cancel button, and then its whole result.",
  prefersBorder: true,
};

export default function RunWidget(): ReactNode {
  return (
    <Shell takes="anything" steps={(run) => <Steps run={run} />}>
      {(data, options) => <AutoView data={data} options={options} />}
    </Shell>
  );
}
