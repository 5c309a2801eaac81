import { type JsonSchema, objectOf } from "../../base/index.js";
import { plainName, wordsOfName } from "../../openapi/index.js";
import { argumentsSchema, hides, schemaAt } from "./arguments.js";
import { methodOf } from "./callable.js";
import { replaces } from "./edits.js";
import { type Node, resourceAt } from "./model.js";
import { pickersOf } from "./pickers.js";
import { targetOf } from "./targets.js";
import type { FormSpec } from "./types.js";
import type { View } from "./view.js";

export function formOf(view: View, node: Node): FormSpec {
  const schema = argumentsSchema(node);
  const key = node.tool.kind === "operation" ? node.tool.operation.body?.key : undefined;
  const body = key !== undefined && key in objectOf(schema.properties) ? key : undefined;
  const bodySchema = body === undefined ? {} : schemaAt(schema, [body]);
  // Generators often forget to mark a body as required, and no record is made without its required fields.
  const needsBody = body !== undefined && node.role === "create" && [bodySchema.required ?? []].flat().length > 0;
  return {
    target: targetOf(view, node),
    schema: needsBody ? { ...schema, required: [...new Set([schema.required ?? [], body].flat())] } : schema,
    body,
    sends: sendsOf(node, bodySchema),
    presumed: isPresumed(node) || undefined,
    merges: /merge-patch\+json/i.test(mediaTypeOf(node)) || undefined,
    uploads: uploadsOf(node),
    wrapper: wrapperOf(bodySchema, resourceAt(view, node.resource)?.noun),
    pickers: Object.fromEntries(pickersOf(view, node).map(([argument, picker]) => [argument.join("."), picker])),
  };
}

const HARMS =
  /^(delete|remove|destroy|erase|drop|purge|wipe|clear|reset|cancel|revoke|discard|terminate|kill|ban|refund|void)$/i;

function isPresumed(node: Node): boolean {
  if (node.role !== "action" || node.tool.options.destructive !== undefined || methodOf(node) === "DELETE")
    return false;
  return ![node.name, node.title].flatMap((name) => wordsOfName(name)).some((word) => HARMS.test(word));
}

function mediaTypeOf({ tool }: Node): string {
  if (tool.kind !== "operation") return "";
  const format = tool.operation.body?.formats.find(({ shapes }) => shapes.includes("object"));
  return tool.curation?.contentType ?? format?.mediaType ?? "";
}

function uploadsOf(node: Node): FormSpec["uploads"] {
  const { body, files = [] } = node.tool.kind === "operation" ? node.tool.operation : {};
  const uploads = files.flatMap(({ key, name }) => {
    const path = body && (name === undefined ? [body.key] : [body.key, name]);
    return key && path && !hides(node, path) && !hides(node, [key]) ? [{ argument: key, path }] : [];
  });
  return uploads.length > 0 ? uploads : undefined;
}

function sendsOf(node: Node, body: JsonSchema): FormSpec["sends"] {
  const step = objectOf(objectOf(body.items).properties);
  if ("op" in step && "path" in step) return "json-patch";
  if (replaces(node)) return "whole";
  return node.role === "update" || methodOf(node) === "PATCH" ? "changes" : "values";
}

/** Rails and others take `{issue: {…}}`, and give the record without it or under the same key. */
function wrapperOf(body: JsonSchema, noun: string | undefined): string | undefined {
  const [key, other] = Object.keys(objectOf(body.properties));
  if (key === undefined || other !== undefined || !schemaAt(body, [key]).properties) return undefined;
  return [plainName(noun ?? ""), "data"].includes(plainName(key)) ? key : undefined;
}
