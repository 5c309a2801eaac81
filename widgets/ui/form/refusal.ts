import type { ToolResult } from "gptserve/widget";
import type { Label } from "../labels.js";
import { keyOf } from "./context.js";
import { type FieldError, fieldErrors } from "./field-errors.js";
import { readJson } from "./typed.js";
import type { Path } from "./values.js";

type Failure = Extract<ToolResult, { status: "error" }>;

/** `[Title]: Required` and `title: too long`, where the name is no part of the sentence. */
const LABELLED = /^\[?(\w+)\]?: +(\S.*)/s;
/** `"title" is required` and `title should not be empty`. */
const SUBJECT = /^["'`]?(\w+)["'`]? (?:is|are|must|should|can|cannot|has|may)\b/;

/** Many APIs name the field only at the start of their sentence. */
function namedInText(error: FieldError, paths: readonly string[]): FieldError {
  const [, name, message = error.message] = LABELLED.exec(error.message) ?? SUBJECT.exec(error.message) ?? [];
  const [path, rival] = name ? paths.filter((one) => keyOf(one.split(".").at(-1) ?? "") === keyOf(name)) : [];
  return path && !rival ? { path, message } : error;
}

/** Why a call failed, in the API's words where it gave any. `paths` are the dotted paths of a form's outer fields. */
export function errorsOf(
  { error, reply }: Failure,
  label: Label,
  place: Path = [],
  paths: readonly string[] = [],
): FieldError[] {
  if (reply?.status === 412)
    return [
      { path: "", message: label("Someone has changed this since you opened it. Open it again to see their changes.") },
    ];
  const own = reply ? [] : fieldErrors(error);
  if (own.length > 0) return own;
  // Where the host drops `_meta`, the API's body is still at the end of the text.
  const found = fieldErrors(reply?.body ?? readJson(/[[{].*[\]}]/s.exec(error)?.[0] ?? ""));
  if (found.length === 0) return [{ path: "", message: error }];
  const isField = (path: string): boolean => paths.some((one) => `${keyOf(path)}.`.startsWith(`${keyOf(one)}.`));
  return found.map((error) => {
    const { path, message } = error;
    if (!path) return namedInText(error, paths);
    // An API names a field from its body's top or its record's, or names a parameter.
    const starts = [place, place.slice(0, 1), []];
    const ends = [path, path.replace(/^(data\.attributes|body)\./, ""), `${path}_id`];
    const placed = ends.flatMap((end) => starts.map((start) => [...start, end].join("."))).find(isField);
    return { path: placed ?? [...place, path].join("."), message };
  });
}
