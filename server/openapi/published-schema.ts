import { type JsonSchema, objectOf } from "../base/index.js";
import { argumentsSchema } from "./convert.js";
import type { References } from "./references.js";
import { carriesFiles } from "./requests/formats.js";
import type { Excluded } from "./schemas/fields.js";
import { type Ranking, rankFields } from "./schemas/ranking.js";
import { CUT, type Detail, TOO_LARGE, Writer } from "./schemas/writer.js";
import type { Argument, Inputs } from "./types.js";
import { textOf } from "./values.js";

export const DESCRIBE_TOOL = "gptserve_describe_operation";
const NOTICE = "This schema is shortened.";
const SHORTENED = `${NOTICE} ${DESCRIBE_TOOL} gives any part in full.`;

/** Tried in turn with every field, until the schema fits. */
const WHOLE: readonly Detail[] = [
  { text: 2000, deepText: 2000, values: 500 },
  { text: 300, deepText: 300, values: 60 },
  { text: 160, deepText: 80, values: 40 },
  { text: 120, deepText: 0, values: 30 },
];
const LEAST: Detail = { text: 0, deepText: 0, values: 3 };
/** Tried in turn once fields have to go. */
const PARTIAL: readonly Detail[] = [
  { text: 120, deepText: 0, values: 20 },
  { text: 40, deepText: 0, values: 10 },
  LEAST,
];
/** The search for the most fields that fit ends once this share of the room is used. */
const FULL_ENOUGH = 0.96;
/** About what one more listed field costs. */
const FIELD_BYTES = 50;

export const jsonBytes = (value: unknown): number => Buffer.byteLength(JSON.stringify(value));

/** Named values to describe together. */
export interface Subject {
  readonly values: readonly Argument[];
  readonly references: References;
  readonly excluded: Excluded;
  /** The key of the value whose binary parts are files. */
  readonly filesKey?: string;
  /** It is not an operation's, so its cut parts cannot be looked up. */
  readonly lacksLookUp?: boolean;
  /** The most characters of a description, if not the usual. */
  readonly maxText?: number;
  /** Whether to list a field, by its steps below the value. Default: all. */
  isShown?(steps: readonly string[]): boolean;
}

export function subjectOf({ parameters, body, references }: Inputs): Subject {
  const filesKey = carriesFiles(body) ? body?.key : undefined;
  return { values: [...parameters, ...(body ? [body] : [])], references, excluded: "readOnly", filesKey };
}

/** The most detailed schema of an operation's arguments that fits in `maxBytes`. It holds no references. */
export function publishedSchema(inputs: Inputs, maxBytes: number): JsonSchema {
  return fittedSchema(subjectOf(inputs), maxBytes);
}

/** Whether a published schema leaves out something that can be looked up. */
export const isShortened = ({ description }: JsonSchema): boolean => description === SHORTENED;

/** Descriptions and long enums go first, then optional fields, and required fields last. */
export function fittedSchema(subject: Subject, maxBytes: number): JsonSchema {
  const attempt = (detail: Detail, ranking?: Ranking, rank?: number): JsonSchema | undefined => {
    try {
      const schema = write(subject, detail, maxBytes, ranking, rank);
      return jsonBytes(schema) <= maxBytes ? schema : undefined;
    } catch (error) {
      if (error !== TOO_LARGE) throw error;
      return undefined;
    }
  };
  const { maxText } = subject;
  for (const detail of maxText ? [{ text: maxText, deepText: 2000, values: Infinity }, ...WHOLE] : WHOLE) {
    const schema = attempt(detail);
    if (schema) return schema;
  }
  const ranking = rankFields(subject.values, subject.references, subject.excluded, maxBytes);
  for (const least of new Set([ranking.required, ranking.essential, 0])) {
    for (const detail of least === 0 ? [LEAST] : PARTIAL) {
      const best = fullest((rank) => attempt(detail, ranking, rank), least, ranking.last, maxBytes);
      if (best) return best;
    }
  }
  // The required arguments are listed whatever they cost.
  return write(subject, LEAST, Infinity, ranking, 0);
}

/** The schema of about the highest rank that fits. Its size grows evenly with the rank, so a few guesses find it. */
function fullest(
  attempt: (rank: number) => JsonSchema | undefined,
  least: number,
  last: number,
  maxBytes: number,
): JsonSchema | undefined {
  let best = attempt(least);
  for (let [fits, fails] = [least, last + 1]; best && fails - fits > 1; ) {
    const bytes = jsonBytes(best);
    if (bytes > maxBytes * FULL_ENOUGH) break;
    const guess = fits + Math.ceil((maxBytes - bytes + 1) / FIELD_BYTES);
    const rank = Math.min(guess, fails > last ? last : (fits + fails) >> 1);
    const schema = attempt(rank);
    if (schema) [best, fits] = [schema, rank];
    else fails = rank;
  }
  return best;
}

function write(subject: Subject, detail: Detail, room: number, ranking?: Ranking, rank = 0): JsonSchema {
  const { values, references, excluded, filesKey, isShown, lacksLookUp } = subject;
  const writer = new Writer({ references, excluded, detail, room, rank, isShown });
  const listed = values.filter(({ key }) => (ranking?.places.get(key)?.rank ?? 0) <= rank);
  const entries = listed.map((value): [Argument, JsonSchema] => {
    const { key, schema, description } = value;
    const cutsBefore = writer.cuts;
    const noted = description ? { ...objectOf(schema), description } : schema;
    const written = writer.argument(noted, ranking?.places.get(key), key === filesKey);
    if (writer.cuts > cutsBefore && !lacksLookUp)
      written.description = `${textOf(written.description)} ${lookUpNote(key, written)}`.trim();
    return [value, written];
  });
  const schema = argumentsSchema(entries);
  // Arguments that go unlisted are still accepted.
  if (listed.length < values.length) schema.additionalProperties = true;
  if (listed.length < values.length || writer.isShortened) schema.description = lacksLookUp ? NOTICE : SHORTENED;
  return schema;
}

/** Said once for each argument, which costs far less than in each part that is cut. */
function lookUpNote(key: string, { type }: JsonSchema): string {
  const isScalar = type === "string" || type === "integer" || type === "number";
  if (isScalar) return `See ${DESCRIBE_TOOL}, path "${key}".`;
  return `For all of a part marked ${CUT}, call ${DESCRIBE_TOOL} with its path: "${key}", then ".field" for each step.`;
}
