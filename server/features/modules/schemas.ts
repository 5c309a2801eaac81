import { GptserveError, isObject, type JsonObject, type JsonSchema, messageOf, shorten } from "../../base/index.js";
import type { Schema } from "./types.js";

interface Issue {
  readonly message: string;
  readonly path?: readonly PropertyKey[];
}

type Verdict = { readonly value: JsonObject; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

/** The Standard Schema interface of zod, which spares us from loading zod. */
export interface Standard {
  validate(value: unknown): Verdict | Promise<Verdict>;
  readonly jsonSchema?: Record<"input" | "output", (options: { target: string }) => JsonObject>;
}

export function standardOf(schema: Schema | undefined): Standard | undefined {
  return schema?.["~standard"] as Standard | undefined;
}

export function checkSchemaKind(schema: Schema | undefined, what: string): void {
  const standard = standardOf(schema);
  if (!schema || (standard ? standard.jsonSchema : (schema as JsonObject).type === "object")) return;
  throw new GptserveError("invalid", `${what} cannot be used`, {
    fix: 'Give z.object({…}) from zod 4.2 or later, or JSON Schema with "type": "object".',
  });
}

const NO_ARGUMENTS = { type: "object", properties: {} };
const converted = { input: new WeakMap<Schema, JsonSchema>(), output: new WeakMap<Schema, JsonSchema>() };

/** Converts once, however many tools share the schema and however often the list changes. */
export function jsonSchemaOf(schema: Schema | undefined, side: "input" | "output"): JsonSchema {
  if (!schema) return NO_ARGUMENTS;
  const json = converted[side].get(schema) ?? convert(schema, side);
  converted[side].set(schema, json);
  return json;
}

function convert(schema: Schema, side: "input" | "output"): JsonSchema {
  let json: JsonObject;
  try {
    json = standardOf(schema)?.jsonSchema?.[side]({ target: "draft-2020-12" }) ?? schema;
  } catch (error) {
    throw new GptserveError("invalid", `its ${side} schema has no JSON form: ${messageOf(error)}`, { cause: error });
  }
  const { $schema: _dialect, ...keywords } = json;
  if (keywords.type !== "object") {
    throw new GptserveError("invalid", `its ${side} schema is not of an object`, { fix: "Wrap it in z.object({…})." });
  }
  return { properties: {}, ...(standardOf(schema) ? keywords : json) };
}

/** The value as zod gives it, with defaults and transforms. `refusal` starts the error's message. */
export async function parse(standard: Standard, value: unknown, refusal: string): Promise<JsonObject> {
  const verdict = await standard.validate(value);
  if (!verdict.issues) return verdict.value;
  // Models send null for what they mean to leave out.
  const refused = new Set(verdict.issues.flatMap(({ path }) => (path?.length === 1 ? path : [])));
  const entries = isObject(value) ? Object.entries(value) : [];
  const kept = entries.filter(([key, child]) => child !== null || !refused.has(key));
  if (kept.length < entries.length) return parse(standard, Object.fromEntries(kept), refusal);
  const reasons = verdict.issues
    .slice(0, 10)
    .map(({ path, message }) => (path?.length ? `"${path.map(String).join(".")}": ${message}` : message));
  throw new GptserveError("invalid", `${refusal}: ${shorten(reasons.join("; "), 2000)}`);
}
