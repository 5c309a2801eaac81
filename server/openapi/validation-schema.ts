import { isObject, type JsonObject, type JsonSchema, listOf } from "../base/index.js";
import { argumentsSchema, type Conversion, convert } from "./convert.js";
import { CONDITIONS, isBinary } from "./keywords.js";
import type { References } from "./references.js";
import { withDiscriminatorValue } from "./schemas/choices.js";
import type { Excluded } from "./schemas/fields.js";
import type { Inputs } from "./types.js";

const DEFS = "#/$defs/";
const MAX_REFERENCES_FOLLOWED = 2000;

/** The whole schema of an operation's arguments. */
export function validationSchema({ parameters, body, references }: Inputs): JsonSchema {
  const all = [...parameters, ...(body ? [body] : [])];
  return wholeSchema(references, "readOnly", (whole) => argumentsSchema(all.map((one) => [one, whole(one.schema)])));
}

/** The schema that `rootOf` makes of converted ones. Each referenced schema is converted once, into `$defs`. */
export function wholeSchema(
  references: References,
  excluded: Excluded,
  rootOf: (whole: (schema: unknown) => JsonSchema) => JsonSchema,
): JsonSchema {
  const names = new Map<unknown, string>();
  const whole = (schema: unknown): JsonSchema => {
    if (!isObject(schema)) return schema === false ? { not: {} } : {};
    // A file's length and pattern describe its bytes, not the base64 that stands for them.
    if (isBinary(schema)) return convert({ type: "string", nullable: true }, conversion);
    return convert(schema.discriminator ? withMappedChoices(schema, references) : schema, conversion);
  };
  const conversion: Conversion = {
    references,
    excluded,
    conditions: true,
    member: whole,
    part: whole,
    property: whole,
    reference(ref) {
      const target = references.get(ref);
      if (!names.has(target)) names.set(target, `s${names.size}`);
      return { $ref: DEFS + names.get(target) };
    },
  };
  const root = rootOf(whole);
  const definitions = new Map<string, JsonSchema>();
  for (const [target, name] of names) definitions.set(name, whole(target));
  cutLoops(definitions);
  return definitions.size > 0 ? { ...root, $defs: Object.fromEntries(definitions) } : root;
}

/** A parent's subtypes are not enforced: an API may have more of them than its document. */
function withMappedChoices(schema: JsonObject, references: References): JsonObject {
  const mapped = (choices: unknown): unknown[] =>
    listOf(choices).map((choice) => withDiscriminatorValue(choice, schema, references));
  return { ...schema, anyOf: mapped(schema.anyOf), oneOf: mapped(schema.oneOf) };
}

/**
 * Bounds the checks on one value. A parent that lists its subtypes, each of which extends it, would be checked for
 * ever, and choices that share their members can double at every level. What is cut is left for the API to check.
 */
function cutLoops(definitions: ReadonlyMap<string, JsonSchema>): void {
  const costs = new Map<string, number>();
  const enter = (name: string): number => {
    if (!costs.has(name)) costs.set(name, Infinity).set(name, visit(definitions.get(name)));
    return costs.get(name) as number;
  };
  /** Counts the references that checking a value against `schema` follows. */
  const visit = (schema: unknown): number => {
    if (!isObject(schema)) return 0;
    let cost = typeof schema.$ref === "string" ? 1 + enter(schema.$ref.slice(DEFS.length)) : 0;
    if (cost > MAX_REFERENCES_FOLLOWED) {
      delete schema.$ref;
      cost = 0;
    }
    const members = ["allOf", "anyOf", ...CONDITIONS].flatMap((key) => schema[key]);
    return members.reduce<number>((sum, member) => sum + visit(member), cost);
  };
  for (const name of definitions.keys()) enter(name);
}
