import type { JsonSchema } from "../../base/index.js";
import { declaredTypes } from "../keywords.js";
import type { References } from "../references.js";
import { successSchemas } from "../responses.js";
import { facetsOf } from "../shapes.js";
import type { Operation } from "../types.js";
import { wholeSchema } from "../validation-schema.js";
import { lookUpReply, replyKeyOf } from "./look-up.js";

export interface WantedReply {
  readonly name: string;
  readonly operation: Operation;
  /** The only fields that a caller gets, if the owner chose some. */
  readonly fields: readonly string[] | undefined;
}

const MAX_CHOSEN_BYTES = 256 * 1024;

/**
 * The `structuredContent` of successful replies, for types and never for checks. It gives one schema for each document,
 * with a property for each name, so that its operations share their definitions.
 */
export async function replySchemas(wanted: readonly WantedReply[]): Promise<JsonSchema[]> {
  const documents = new Map<References, [name: string, schemas: unknown[]][]>();
  for (const { name, operation, fields } of wanted) {
    const responses = await operation.responses();
    const chosen =
      fields && (await lookUpReply(operation, replyKeyOf(operation), { maxBytes: MAX_CHOSEN_BYTES, fields }));
    const schemas = (chosen ? [chosen.schema] : successSchemas(responses)).map((one) =>
      structured(one, responses.references),
    );
    if (schemas.length === 0 || schemas.includes(undefined)) continue;
    if (!documents.has(responses.references)) documents.set(responses.references, []);
    documents.get(responses.references)?.push([name, schemas]);
  }
  return [...documents].map(([references, replies]) =>
    wholeSchema(references, "writeOnly", (whole) => ({
      properties: Object.fromEntries(replies.map(([name, schemas]) => [name, { anyOf: schemas.map(whole) }])),
    })),
  );
}

/** A list comes under `items`. Undefined if the reply may be neither a list nor an object. */
function structured(schema: unknown, references: References): unknown {
  const facets = facetsOf([schema], references);
  const types = new Set(
    facets.flatMap((one) => (one.properties ? "object" : one.items ? "array" : declaredTypes(one))),
  );
  types.delete("null");
  if (types.size === 1 && types.has("object")) return schema;
  if (types.size === 1 && types.has("array"))
    return { type: "object", properties: { items: schema }, required: ["items"] };
  const [choice] = facetsOf([schema], references, []).flatMap(({ anyOf, oneOf }) =>
    [anyOf ?? oneOf].filter(Array.isArray),
  );
  const isPlain = (one: unknown): boolean =>
    !facetsOf([one], references, []).some(({ anyOf, oneOf }) => anyOf ?? oneOf);
  const anyOf = choice?.every(isPlain) ? choice.map((one) => structured(one, references)) : [undefined];
  return anyOf.includes(undefined) ? undefined : { anyOf };
}
