import { type Fields, isFields } from "../_shared/data.js";
import { clip, labelOf } from "../_shared/format.js";

/** A JSON Schema. Only `title`, `format`, `enum`, `properties` and `items` are read, and any may be missing. */
export type Schema = object;

/** The schema of the field at a dotted path. A list's schema stands for that of its items. */
export function schemaAt(schema: unknown, path: string): Fields | undefined {
  if (!isFields(schema)) return undefined;
  const { properties, items } = schema;
  if (!isFields(properties)) return schemaAt(items, path);
  const own = properties[path];
  if (isFields(own)) return own;
  const dot = path.indexOf(".");
  return dot < 0 ? undefined : schemaAt(properties[path.slice(0, dot)], path.slice(dot + 1));
}

/** What a field is called on screen, in English: `created_at` is "Created". */
export function headingOf(path: string, schema: unknown): string {
  const field = schemaAt(schema, path);
  // The title of an object's schema names its type, such as "Simple User", and not the field.
  const title = field && !field.properties && field.type !== "object" ? field.title : undefined;
  return clip(typeof title === "string" && title ? title : labelOf(path).replace(/(?<=ed) at$/i, ""), 60);
}
