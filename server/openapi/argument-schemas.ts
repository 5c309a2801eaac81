import type { JsonSchema } from "../base/index.js";
import { serializationOf } from "./parameters.js";
import { fittedSchema, subjectOf } from "./published-schema.js";
import type { References } from "./references.js";
import type { Argument, Inputs } from "./types.js";
import { validationSchema } from "./validation-schema.js";

/** The two schemas of a tool that is not an operation, made as an operation's are. */
export function argumentSchemas(
  all: readonly Argument[],
  references: References,
  maxBytes: number,
): { published: JsonSchema; whole: JsonSchema } {
  const unsent = { place: "query", mediaType: undefined, serialization: serializationOf({}, "query") } as const;
  const parameters = all.map((argument) => ({ ...argument, ...unsent, name: argument.key }));
  const inputs: Inputs = { parameters, body: undefined, references };
  const published = fittedSchema({ ...subjectOf(inputs), lacksLookUp: true }, maxBytes);
  return { published, whole: validationSchema(inputs) };
}
