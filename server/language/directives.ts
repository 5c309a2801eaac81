import { nearest } from "../base/index.js";
import { type Field, REFERENCE_FIELDS, type ReferenceField } from "./syntax.js";

const plural = (...words: string[]): string[] => words.flatMap((word) => [word, `${word}s`]);
const shared = (...words: string[]): string[] => words.flatMap((word) => [`share${word}`, `shared${word}`]);

/** Each directive's usual spelling, then the others without spaces and in lower case. */
const SPELLINGS: Readonly<Record<Field, readonly [string, ...string[]]>> = {
  name: ["Name"],
  description: ["Description"],
  type: ["Type"],
  modelName: ["Model", "modelname"],
  globalModelName: ["Global Model", "globalmodelname"],
  modelProvider: ["Model Provider"],
  chat: ["Chat"],
  cache: ["Cache"],
  stdin: ["Stdin"],
  vision: ["Vision"],
  jsonResponse: ["JSON Response", "json", "jsonmode", "jsonoutput", "jsonformat"],
  internalPrompt: ["Internal Prompt"],
  maxTokens: ["Max Tokens", "maxtoken"],
  temperature: ["Temperature"],
  parameter: ["Parameter", ...plural("parameter", "param", "arg")],
  metadata: ["Metadata"],
  tools: ["Tools", "tool"],
  globalTools: ["Global Tools", "globaltool"],
  agents: ["Agents", "agent"],
  context: ["Context"],
  credentials: ["Credential", ...plural("credential", "cred")],
  inputFilters: ["Input Filters", "inputfilter"],
  outputFilters: ["Output Filters", "outputfilter"],
  export: ["Share Tools", ...plural("export", "exporttool", ...shared("tool"))],
  exportContext: ["Share Context", ...plural("exportcontext", ...shared("context"))],
  exportCredentials: ["Share Credential", ...plural(...shared("credential", "cred"))],
  exportInputFilters: ["Share Input Filters", ...plural(...shared("inputfilter"))],
  exportOutputFilters: ["Share Output Filters", ...plural(...shared("outputfilter"))],
};

const fold = (key: string): string => key.replaceAll(" ", "").trim().toLowerCase();

const FIELDS = new Map(
  Object.entries(SPELLINGS).flatMap(([field, keys]) => keys.map((key) => [fold(key), field as Field] as const)),
);

export function fieldOf(key: string): Field | undefined {
  return FIELDS.get(fold(key));
}

export function keyOf(field: Field): string {
  return SPELLINGS[field][0];
}

/** The directive that `key` is probably a typo of. */
export function nearestKey(key: string): string | undefined {
  const folded = fold(key);
  const match = nearest(folded, FIELDS.keys(), folded.length > 5 ? 2 : 1);
  const field = FIELDS.get(match ?? "");
  return field && keyOf(field);
}

export function isReferenceField(field: Field): field is ReferenceField {
  return (REFERENCE_FIELDS as readonly string[]).includes(field);
}

export function continuesOnIndent(field: Field): boolean {
  return field === "description" || field === "parameter" || field === "metadata" || isReferenceField(field);
}
