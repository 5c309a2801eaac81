// A record as an API gives it is not quite the body that the API takes back.
import { itemOf, propertiesOf, propertyOf, type Schema, type Shape, settled } from "./shape.js";
import { type Fields, getAt, isFields, isUnset, type Path } from "./values.js";

/** Which field of a related record stands for it at a path, where a picker says so. */
export type IdPathOf = (path: Path) => Path | undefined;

function idOf(related: Fields, shape: Shape, known: Path | undefined, isIdField: boolean): unknown {
  const names = isIdField || shape.kind === "number" ? ["id"] : ["id", "login", "username", "slug", "key", "name"];
  // GitHub's milestones have both, and go by their number.
  if (!known && shape.types.includes("integer") && !isIdField && "number" in related) return related.number;
  const candidates = [...(known ? [getAt(related, known)] : []), ...names.map((name) => related[name])];
  const fits = (value: unknown): boolean =>
    typeof value === "string" ||
    (typeof value === "number" && (shape.types.includes("integer") || shape.kind === "number"));
  return candidates.find(fits);
}

/** A record in the shape that `shape` takes: a related record becomes its id, and what the schema forbids is left out. */
export function fitted(given: Shape, value: unknown, idPathOf: IdPathOf, path: Path, isIdField = false): unknown {
  const shape = settled(given, value);
  if (shape.kind === "list" && Array.isArray(value))
    return value.map((item) => fitted(itemOf(shape), item, idPathOf, path, isIdField));
  if (!isFields(value)) return value;
  if (shape.kind === "text" || shape.kind === "number") return idOf(value, shape, idPathOf(path), isIdField) ?? value;
  if (shape.kind !== "object") return value;
  const own = Object.entries(value).flatMap(([name, field]) => {
    const part = propertyOf(shape, name);
    if (!part) return shape.schema.additionalProperties === false ? [] : [[name, field]];
    // A record gives a file's address, which is not its content.
    if (part.kind === "file") return [];
    return [[name, part.schema.readOnly ? field : fitted(part, field, idPathOf, [...path, name])]];
  });
  // `owner_id` is often read as `owner: {id}`.
  const ids = propertiesOf(shape).flatMap(({ name, shape: part }) => {
    const [, stem, plural] = /^(.+?)(?:_id|Id|ID)(s?)$/.exec(name) ?? [];
    const related = stem && !Object.hasOwn(value, name) ? getAt(value, [stem + plural]) : undefined;
    if (isUnset(related) || ![related].flat().every(isFields)) return [];
    const id = fitted(part, related, idPathOf, [...path, name], true);
    return [id].flat().some(isFields) ? [] : [[name, id]];
  });
  return Object.fromEntries([...own, ...ids]);
}

/** An id in the type that a field takes, if it has one. A list's filter often takes as text what a body takes as a number. */
function idAs(shape: Shape, id: unknown): unknown {
  if (shape.kind === "text") return String(id);
  if (shape.kind === "number") return String(Number(id)) === String(id) ? Number(id) : undefined;
  const item = shape.kind === "list" && itemOf(shape).kind !== "list" ? idAs(itemOf(shape), id) : undefined;
  return item === undefined ? undefined : [item];
}

/** Those of `ids` that a body can take. */
export function presetFor(body: Shape | undefined, ids: Readonly<Fields> = {}): Fields {
  const fields = Object.entries(ids).map(([name, id]) => {
    const part = body && propertyOf(body, name);
    return [name, part && idAs(part, id)] as const;
  });
  return Object.fromEntries(fields.filter(([, id]) => id !== undefined));
}

/** A schema for a record that no document describes. */
export function schemaLike(value: unknown): Schema {
  if (Array.isArray(value)) return { type: "array", items: schemaLike(value[0]) };
  if (!isFields(value)) return isUnset(value) ? {} : { type: typeof value };
  const fields = Object.entries(value).filter(([name]) => !name.startsWith("gptserve_"));
  const properties = fields.map(([name, field]) => [name, { ...schemaLike(field), readOnly: name === "id" }]);
  return { type: "object", properties: Object.fromEntries(properties) };
}
