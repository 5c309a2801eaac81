import { nearest, type Problem, shorten } from "../../base/index.js";
import type { LineFinder } from "../syntax.js";

/** What can be left out of a document: the start of its warning, and the way out. */
const KINDS = {
  key: ["these keys are not part of OpenAPI, and are ignored", 'Correct them, or begin their names with "x-".'],
  method: ["these operations cannot be sent, and are not served", "Give each an HTTP method other than CONNECT."],
  extension: ["the operations under these extensions are not served", 'Move those that you need to "paths".'],
  webhook: [
    "webhooks are not served, because the API sends them",
    "If that is as you expect, an overlay can remove them.",
  ],
  callback: [
    "callbacks are not received, though their operations are served",
    "If that is as you expect, an overlay can remove them.",
  ],
  style: ["these styles do not exist in their place, so the default style is sent", "Correct them."],
  pathParameter: ["these path parameters are not in their path, and are not sent", "Add {NAME} to the path."],
  authorization: [
    "an Authorization parameter is never an argument, so these calls go without one",
    `Set it under this source in gptserve.yaml: headers: { Authorization: "Bearer \${MY_TOKEN}" }`,
  ],
  header: [
    "these headers are set for each request, so their parameters are not arguments",
    'Give a body its type with "contentType" under "tools:" in gptserve.yaml.',
  ],
  body: ["these parts of a request body are not sent", "Give an operation one body, with a media type and its schema."],
  mediaType: [
    "these media types cannot be used",
    'Correct them, or set "contentType" under "tools:" in gptserve.yaml.',
  ],
  subtype: [
    "these subtypes of a discriminator cannot be read, and are not published",
    'Correct them or its "mapping".',
  ],
  opaque: [
    "a value cannot be written in these media types, so the body must be given as a file",
    'If the API also takes JSON, add application/json to "content" with an overlay.',
  ],
} as const;

/** More would flood the terminal for a large document. */
const MAX_NAMED = 5;

/** Notes that `subject` is left out of the operation or path that is being read. */
export type LeaveOut = (kind: keyof typeof KINDS, subject: string) => void;

/** Gathers what is left out of a document into one warning for each kind. */
export class Omissions {
  readonly #places = new Map<keyof typeof KINDS, Map<string, Set<readonly string[]>>>();

  at(keys: readonly string[]): LeaveOut {
    return (kind, subject) => {
      const subjects = this.#places.get(kind) ?? new Map<string, Set<readonly string[]>>();
      this.#places.set(kind, subjects.set(subject, (subjects.get(subject) ?? new Set()).add(keys)));
    };
  }

  warnings(file: string, lineOf: LineFinder): Problem[] {
    return [...this.#places].map(([kind, subjects]) => {
      const named = [...subjects].slice(0, MAX_NAMED).map(([subject, [keys = [], ...others]]) => {
        const line = lineOf(keys) ?? 1;
        const more = others.length > 0 ? ` and ${others.length} more` : "";
        return { line, text: `${shorten(subject, 200)} (line ${line}${more})` };
      });
      const rest = subjects.size > MAX_NAMED ? `, and ${subjects.size - MAX_NAMED} others` : "";
      const [start, fix] = KINDS[kind];
      const message = `${start}: ${named.map(({ text }) => text).join(", ")}${rest}`;
      return { severity: "warning", message, at: { file, line: named[0]?.line }, fix };
    });
  }
}

/** A word in quotes, with the known word that it may be a slip for. */
export function withGuess(word: string, known: Iterable<string>): string {
  const guess = nearest(word.trim(), known, 2);
  return `${JSON.stringify(word)}${guess ? `, perhaps "${guess}"` : ""}`;
}
