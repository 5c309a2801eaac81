import { isObject, type JsonObject, type JsonSchema, stringifyJson } from "../../base/index.js";
import { handlerTool, type Tool } from "../../loader/index.js";
import type { Widget } from "./bundler/types.js";

/** A tool for each widget with `exposeAsTool`. Its arguments are the widget's data. */
export function widgetTools(widgets: readonly Widget[]): Tool[] {
  return widgets.filter(({ metadata }) => metadata.exposeAsTool).map(toolOf);
}

function toolOf({ name, file, metadata }: Widget): Tool {
  const schema: JsonSchema = metadata.props ?? { type: "object", properties: {} };
  const properties = schema.properties as Record<string, JsonSchema>;
  const defaults: JsonObject = Object.fromEntries(
    Object.entries(properties).flatMap(([key, value]) =>
      isObject(value) && "default" in value ? [[key, value.default]] : [],
    ),
  );
  const tool = handlerTool({
    name,
    description: metadata.description ?? `Shows the ${name} widget.`,
    source: file,
    properties,
    options: { widget: name, readOnly: true, openWorld: false },
    handle: (args) => ({ text: stringifyJson({ ...defaults, ...args }) }),
  });
  // The whole schema, because the properties may refer to its definitions.
  return { ...tool, inputSchema: () => schema, validationSchema: () => schema };
}
