import type { CallResult, ServedTool } from "../../core/index.js";

/** Adds what a widget needs to know about its tool. Hosts keep `_meta` from the model. */
export function withWidgetMeta(result: CallResult, { widget, tool, definition }: ServedTool): CallResult {
  if (!widget) return result;
  const options = tool.options.widgetOptions;
  const _meta = {
    "gptserve/title": definition.title,
    ...(options && { "gptserve/options": options }),
    ...result._meta,
  };
  return { ...result, _meta };
}
