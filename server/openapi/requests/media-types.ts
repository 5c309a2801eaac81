import type { BodyKind } from "../types.js";

export const JSON_TYPE = "application/json";
export const FORM_TYPE = "application/x-www-form-urlencoded";
export const MULTIPART_TYPE = "multipart/form-data";
export const BYTES_TYPE = "application/octet-stream";

/** In order of preference. */
const KINDS: readonly (readonly [RegExp, BodyKind])[] = [
  [/^application\/json\s*(;|$)/i, "json"],
  [/[/+]json\s*(;|$)|^(\*|application)\/\*/i, "json"],
  [/^application\/x-www-form-urlencoded/i, "form"],
  [/^multipart\//i, "multipart"],
  [/^(?!image|message).*[/+]xml\s*(;|$)/i, "xml"],
  [/^text\/|[/+-](yaml|ndjson|jsonl|graphql|sdp|sql|javascript|jwt)\s*(;|$)/i, "text"],
  // A document that takes mail may list every message/* type, and means this one.
  [/^message\/rfc822/i, "bytes"],
  [/^message\/.*\+xml\s*(;|$)/i, "xml"],
  [/^/, "bytes"],
];

export const rankOf = (mediaType: string): number => KINDS.findIndex(([pattern]) => pattern.test(mediaType));

export const kindOf = (mediaType: string): BodyKind => KINDS[rankOf(mediaType)]?.[1] ?? "bytes";

/** The type and subtype in lower case, without parameters. */
export const essenceOf = (mediaType: string): string => (mediaType.split(";")[0] ?? "").trim().toLowerCase();

/** Whether it has a type and a subtype, and can stand in a header. */
export const isMediaType = (text: string): boolean => /^[\w*.+-]+\/[\w!#$&^*.+-]+[ \t]*(?:[;,][ -~]*)?$/.test(text);

export const isJsonPatch = (mediaType: string): boolean => /json-patch(\+json)?$/.test(essenceOf(mediaType));

export const isMergePatch = (mediaType: string): boolean => essenceOf(mediaType) === "application/merge-patch+json";

/** One whose content is a run of items, which a schema describes as a list. */
export const isSequential = (mediaType: string): boolean =>
  /[/+-](ndjson|jsonl|jsonlines|json-seq)$|^text\/event-stream$/.test(essenceOf(mediaType));

/** Whether `mediaType` is `range`, or falls under its wildcard. */
export function isWithin(mediaType: string, range: string): boolean {
  const [type, wanted] = [essenceOf(mediaType), essenceOf(range)];
  if (!wanted.includes("*")) return type === wanted;
  return (
    type.startsWith(wanted.slice(0, wanted.indexOf("*"))) && type.endsWith(wanted.slice(wanted.lastIndexOf("*") + 1))
  );
}

/** Kubernetes' own merge patch, which merges lists by a key and obeys directives. */
export const isStrategicPatch = (mediaType: string): boolean =>
  essenceOf(mediaType) === "application/strategic-merge-patch+json";
