import { type JsonObject, listOf, objectOf } from "../../base/index.js";
import type { Resolver } from "../references.js";
import { textOf } from "../values.js";
import { essenceOf, isMediaType, isSequential } from "./media-types.js";

/** Documents are often wrong about their replies, and any reply is better than a 406. */
const ANY_OTHER = "*/*;q=0.8";
export const USUAL_ACCEPT = `application/json, ${ANY_OTHER}`;

const isJson = (type: string): boolean => /[/+]json$/.test(essenceOf(type));
const isPlainJson = (type: string): boolean => /^application\/json\s*(;\s*charset=[^;]*)?$/i.test(type);
const usable = (values: readonly unknown[]): string[] =>
  values.map(textOf).filter((type) => isMediaType(type) && !essenceOf(type).includes("*"));

/** The Accept header that an operation asks for, unless the usual one will do. */
export async function acceptOf(
  definition: JsonObject,
  parameters: readonly JsonObject[],
  { root, resolver }: { root: JsonObject; resolver: Resolver },
): Promise<string | undefined> {
  // A broken reference costs only the hint: the operation can still be called.
  const follow = (value: unknown): Promise<JsonObject> => resolver.follow(value).catch(() => ({}));
  const parameter = parameters.find((one) => one.in === "header" && textOf(one.name).toLowerCase() === "accept");
  if (parameter) {
    const schema = await follow(parameter.schema ?? parameter);
    const named = usable([schema.const, schema.default, ...listOf(schema.enum)]);
    const offered = named.length > 0 ? named : usable([parameter.example, schema.example]).filter(isJson);
    if (offered.length > 0) return offered.find(isJson) ?? offered[0];
  }
  const declared = [...listOf(definition.produces ?? root.produces)];
  for (const response of successes(objectOf(definition.responses))) {
    declared.push(...Object.keys(objectOf((await follow(response)).content)));
  }
  const types = [...new Set(usable(declared))];
  if (types.length === 0 || types.some(isPlainJson)) return undefined;
  // A stream may never end, so it is the last choice.
  const best = types.find(isJson) ?? types.find((type) => !isSequential(type)) ?? types[0];
  const others = types.filter((type) => type !== best).slice(0, MAX_OTHERS);
  return [best, ...others.map((type) => `${type};q=0.9`), ANY_OTHER].join(", ");
}

/** Servers limit the size of a header. */
const MAX_OTHERS = 8;

function successes(responses: JsonObject): unknown[] {
  const statuses = Object.keys(responses).filter((status) => status.startsWith("2"));
  return statuses.length > 0 ? statuses.map((status) => responses[status]) : [responses.default];
}
