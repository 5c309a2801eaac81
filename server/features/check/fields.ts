import type { Tool } from "../../loader/index.js";
import { undeclaredFields } from "../../openapi/index.js";
import { type Finding, warning } from "./finding.js";

/**
 * A mistyped name under `fields` withholds the field that was meant. Start-up reads no response schemas, so only
 * `check` can tell. A list that several operations share is at fault only for a name that none of them has.
 */
export async function checkFields(tools: readonly Tool[]): Promise<Finding[]> {
  const findings = new Map<string, Finding | undefined>();
  for (const tool of tools) {
    if (tool.kind !== "operation" || !tool.curation?.fields) continue;
    const { fields } = tool.curation;
    const undeclared = await undeclaredFields(tool.operation, fields);
    for (const field of fields) {
      const [key, meant] = [JSON.stringify([fields, field]), undeclared.get(field)];
      if (meant === undefined) findings.set(key, undefined);
      else if (!findings.has(key)) {
        const message = `"fields" names "${field}", which the document does not list in the reply of "${tool.operation.id}"`;
        findings.set(key, warning("field-unknown", message, `The nearest name is "${meant}".`, tool.curation.fieldsAt));
      }
    }
  }
  return [...findings.values()].filter((finding) => finding !== undefined);
}
