import { isObject, type JsonSchema } from "../base/index.js";
import { argumentsSchema, type Conversion, convert } from "./convert.js";
import { CONDITIONS, isBinary } from "./keywords.js";
import type { Inputs } from "./types.js";

const DEFS = "#/$defs/";

/** The whole schema of an operation's arguments. Each referenced schema is converted once, into `$defs`. */
export function validationSchema({ parameters, body, references }: Inputs): JsonSchema {
  const names = new Map<unknown, string>();
  const whole = (schema: unknown): JsonSchema => {
    if (!isObject(schema)) return schema === false ? { not: {} } : {};
    // A file's length and pattern describe its bytes, not the base64 that stands for them.
    return isBinary(schema) ? convert({ type: "string", nullable: true }, conversion) : convert(schema, conversion);
  };
  const conversion: Conversion = {
    references,
    conditions: true,
    member: whole,
    part: whole,
    reference(ref) {
      const target = references.target(ref);
      if (!names.has(target)) names.set(target, `s${names.size}`);
      return { $ref: DEFS + names.get(target) };
    },
  };
  const root = argumentsSchema([...parameters, ...(body ? [body] : [])].map((one) => [one, whole(one.schema)]));
  const definitions = new Map<string, JsonSchema>();
  for (const [target, name] of names) definitions.set(name, whole(target));
  cutLoops(definitions);
  return definitions.size > 0 ? { ...root, $defs: Object.fromEntries(definitions) } : root;
}

/** A parent that lists its subtypes, each of which extends it, would be checked against one value for ever. */
function cutLoops(definitions: ReadonlyMap<string, JsonSchema>): void {
  const states = new Map<string, "open" | "done">();
  const enter = (name: string): void => {
    if (states.has(name)) return;
    states.set(name, "open");
    visit(definitions.get(name));
    states.set(name, "done");
  };
  const visit = (schema: unknown): void => {
    if (!isObject(schema)) return;
    if (typeof schema.$ref === "string") {
      const name = schema.$ref.slice(DEFS.length);
      if (states.get(name) === "open") delete schema.$ref;
      else enter(name);
    }
    for (const key of ["allOf", "anyOf", ...CONDITIONS]) [schema[key]].flat().forEach(visit);
  };
  for (const name of definitions.keys()) enter(name);
}
