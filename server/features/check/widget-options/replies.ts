import type { ServedTool } from "../../../core/index.js";
import { linksFor } from "../../../loader/index.js";
import { replySchemas, successSchemas } from "../../../openapi/index.js";
import { Outline, UNKNOWN } from "./outline.js";

/** What a tool's widget is given. A filter or `result: mcp` may change an API's reply into anything. */
export async function replyOf({ tool, outputSchema }: Pick<ServedTool, "tool" | "outputSchema">): Promise<Outline> {
  if (outputSchema) return Outline.of(outputSchema);
  if (tool.kind !== "operation" || tool.options.result === "mcp" || linksFor(tool, "output").length > 0) {
    return UNKNOWN;
  }
  const { operation, curation } = tool;
  if (curation?.fields) {
    const [kept] = await replySchemas([{ name: "reply", operation, fields: curation.fields }]);
    return kept ? Outline.of(kept).at("reply") : UNKNOWN;
  }
  // The document's own schemas, which still say where a subtype may add fields.
  const responses = await operation.responses();
  const schemas = successSchemas(responses);
  return schemas.length > 0 ? new Outline(schemas, responses.references).structured() : UNKNOWN;
}
