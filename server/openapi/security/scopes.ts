import { type HttpReply, isObject, tryParseJson } from "../../base/index.js";

/** The scopes end up in a URL and on a page, so a reply cannot name any number of them. */
const MAX_SCOPES = 100;
const MAX_BODY_BYTES = 64 * 1024;
const SCOPE = /^[!#-[\]-~]{1,256}$/;
const PARAMETER = /(?<![\w-])([\w-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*))/g;
const ERROR_CODE = /^insufficient[_-]?scopes?$/i;
const SCOPE_FIELD = /^(?:(?:required|missing)[_-]?)?scopes?$/i;

export const joinScopes = (...lists: (readonly string[] | undefined)[]): string[] => [
  ...new Set(lists.flatMap((list) => list ?? [])),
];

/** OAuth puts spaces between scopes, but some servers use commas or a list. */
export function readScopes(value: unknown): string[] {
  const words = [value].flat().flatMap((text) => (typeof text === "string" ? text.split(/[\s,]+/) : []));
  return joinScopes(words.filter((word) => SCOPE.test(word)));
}

export const nameScopes = (scopes: readonly string[]): string =>
  `the ${scopes.length === 1 ? "scope" : "scopes"} ${scopes.map((scope) => `"${scope}"`).join(", ")}`;

/** The scopes that an `insufficient_scope` refusal names, which may be none. Undefined for any other reply. */
export function demandedScopes({ status, headers, body }: HttpReply): string[] | undefined {
  // RFC 6750 advises 403, but some servers answer 401.
  if (status !== 403 && status !== 401) return undefined;
  const challenge = [headers["www-authenticate"] ?? []].flat().join(", ");
  const inHeader = Array.from(
    challenge.matchAll(PARAMETER),
    ([, name = "", quoted, bare]): Field => [name, quoted ?? bare],
  );
  const inBody = body.length > MAX_BODY_BYTES ? [] : fieldsOf(tryParseJson(String(body)), 3);
  if (![...inHeader, ...inBody].some(([, value]) => typeof value === "string" && ERROR_CODE.test(value)))
    return undefined;
  const [named = []] = [inHeader, inBody]
    .map((fields) => readScopes(fields.flatMap(([name, value]) => (SCOPE_FIELD.test(name) ? value : []))))
    .filter((scopes) => scopes.length > 0);
  return named.slice(0, MAX_SCOPES);
}

type Field = [name: string, value: unknown];

/** APIs wrap an error in `error`, `detail` or a list of `errors`. */
function fieldsOf(value: unknown, depth: number): Field[] {
  if (depth === 0) return [];
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, depth - 1));
  if (!isObject(value)) return [];
  return Object.entries(value).flatMap((field) => [field, ...fieldsOf(field[1], depth - 1)]);
}
