// What a screen says of the rows or the record that it shows.
import { keepFields, stringifyJson } from "../../base/index.js";
import { linksFor } from "../../loader/index.js";
import { isScalar, type Shape, titleField } from "../../openapi/index.js";
import { has, type Node, type Resource, shapeIn, wrapperIn } from "./model.js";
import type { Path, RecordScreen, Schema } from "./types.js";
import { sentence } from "./words.js";

const MAX_FIELDS = 30;
const MAX_VALUES = 12;
/** A value of these formats shows what it is, or needs nothing special. */
const PLAIN_FORMAT = /^(uri.*|url|int\d*|float|double)$/;

type Display = Pick<RecordScreen, "noun" | "titleField" | "idField" | "schema" | "hidden" | "trimmed">;

export function displayOf(node: Node, resource: Resource | undefined): Display {
  const at = wrapperIn(node, resource?.noun ?? "");
  const shape = shapeIn(node).at(at);
  const inRow = (field: Path | undefined): Path | undefined =>
    field && gives(node, [...at, ...field]) ? [...at, ...field] : undefined;
  const own = resource?.titleField;
  const isThere = own && (resource.correction?.title || !shape.hasFields || has(shape, own));
  return {
    noun: resource?.noun,
    titleField: inRow(isThere ? own : titleField(shape, resource?.noun ?? "")),
    idField: inRow(resource?.id.at(-1)?.field),
    schema: displaySchema(node),
    hidden: resource?.correction?.hidden,
    trimmed: isTrimmed(node) || undefined,
  };
}

export const isTrimmed = ({ tool }: Node): boolean =>
  (tool.kind === "operation" && tool.curation?.fields !== undefined) || linksFor(tool, "output").length > 0;

/** Whether a field of its rows or record is left after the owner's `fields`. */
export function gives({ tool, listing, record }: Node, field: Path): boolean {
  const fields = tool.kind === "operation" ? tool.curation?.fields : undefined;
  const above = listing ? listing.rows : record;
  if (!fields || !above) return true;
  const nest = (path: Path, inner: unknown): unknown => path.reduceRight((value, key) => ({ [key]: value }), inner);
  const sample = nest(above, listing ? [nest(field, 0)] : nest(field, 0));
  return stringifyJson(keepFields(sample, fields)) === stringifyJson(sample);
}

/** Only what a value does not say of itself. */
function displaySchema(node: Node): Schema | undefined {
  const shape = shapeIn(node);
  const fields = [...shape.keys.values()].flatMap((key) => {
    const hints = isScalar(shape.field(key)) ? hintsOf(key, shape.field(key)) : undefined;
    return hints && gives(node, [key]) ? [[key, hints] as const] : [];
  });
  return fields.length > 0
    ? { type: "object", properties: Object.fromEntries(fields.slice(0, MAX_FIELDS)) }
    : undefined;
}

function hintsOf(key: string, field: Shape): Schema | undefined {
  const [title, format, { values }] = [field.ref ? undefined : field.keyword("title"), field.keyword("format"), field];
  const hints = {
    ...(typeof title === "string" && sentence(title) !== sentence(key) && { title }),
    ...(typeof format === "string" && !PLAIN_FORMAT.test(format) && { format }),
    ...(values.length > 0 && values.length <= MAX_VALUES && { enum: values }),
  };
  return Object.keys(hints).length > 0 ? hints : undefined;
}

/** A bare list comes under "items" in `structuredContent`. */
export const rowsPath = (rows: Path | undefined): Path | undefined => (rows?.length === 0 ? ["items"] : rows);
