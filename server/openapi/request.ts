import { GptserveError, type HttpRequest, isObject, type JsonObject, tryParseJson } from "../base/index.js";
import { PLACEHOLDER } from "./parameters.js";
import { toPayload } from "./payload.js";
import { isUrl } from "./references.js";
import { USUAL_ACCEPT } from "./requests/accept.js";
import { argumentOf, cookiesOf, headerText, headerValue, pathValue, queryOf } from "./requests/parameter-values.js";
import { type SignedReply, sendSignedIn } from "./security/sign-in.js";
import type { Fixed } from "./security/types.js";
import { encodeLiteral, encodeStrictly } from "./styles.js";
import type { CallOptions, Operation } from "./types.js";
import { isPresent, own } from "./values.js";

/** Calls the API and returns its reply, whatever the status. Nothing is sent when an argument is refused. */
export async function callOperation(
  operation: Operation,
  args: JsonObject,
  options: CallOptions,
): Promise<SignedReply> {
  const base = baseOf(operation, options.baseUrl);
  return sendSignedIn(operation, base, options, (fixed) =>
    buildRequest(operation, args, base, fixed, options.contentType),
  );
}

/** Each operation's last base URL, which changes only when a daemon moves. */
const bases = new WeakMap<Operation, { readonly text: string; readonly url: URL }>();

function baseOf(operation: Operation, baseUrl: string | undefined): URL {
  const base = baseUrl ?? operation.server();
  const known = bases.get(operation);
  if (known && known.text === base) return known.url;
  if (base && isUrl(base) && URL.canParse(base) && !/[{}]|%7B/.test(base)) {
    const url = new URL(base);
    bases.set(operation, { text: base, url });
    return url;
  }
  const reason = base ? `"${base}" is not a complete http or https URL` : "the document names no http or https server";
  throw new GptserveError("unavailable", `cannot call ${operation.id}: ${reason}`, {
    fix: "The owner can give the API's address with --base-url.",
  });
}

function buildRequest(
  operation: Operation,
  args: JsonObject,
  base: URL,
  fixed: readonly Fixed[],
  contentType: string | undefined,
): HttpRequest {
  const { method, parameters, body, references } = operation;
  const inPath = new Map<string, string>();
  const query: string[] = [];
  const cookies: string[] = [];
  const headers: Record<string, string> = { accept: operation.accept ?? USUAL_ACCEPT };
  for (const parameter of parameters) {
    const { name, place } = parameter;
    const value = argumentOf(parameter, args, references);
    if (place === "path") inPath.set(name, pathValue(parameter, value));
    else if (!isPresent(value)) continue;
    else if (place === "query") query.push(queryOf(parameter, value));
    else if (place === "header") headers[name.toLowerCase()] = headerValue(parameter, value);
    else cookies.push(...cookiesOf(parameter, value));
  }
  const at = (place: Fixed["place"]): Fixed[] => fixed.filter((one) => one.place === place);
  for (const { name, value } of at("path")) inPath.set(name, encodeStrictly(value));
  const secretHeaders = Object.fromEntries(
    at("header").map(({ name, value }) => [name.toLowerCase(), headerText(name, value)]),
  );
  const given = withFixed([headers.cookie ?? "", ...cookies], at("cookie"), ";", encodeCookie);
  const cookie = [...given, secretHeaders.cookie].filter(Boolean).join("; ");
  if (cookie) secretHeaders.cookie = cookie;

  const content = body && withFields(own(args, body.key), at("body"), body.key);
  const hasBody = body && (body.kind === "json" ? content !== undefined : isPresent(content));
  const payload = hasBody ? toPayload(content, body, references, contentType) : undefined;
  if (payload?.type) headers["content-type"] = payload.type;

  const [path, fixedQuery] = fillTemplate(operation.path, inPath);
  const search = [base.search.slice(1), fixedQuery, ...withFixed(query, at("query"), "&", encodeStrictly)]
    .filter(Boolean)
    .join("&");
  const url = `${base.origin}${base.pathname.replace(/\/+$/, "")}${path}${search && `?${search}`}`;
  return { method, url, headers, secretHeaders, body: payload?.content };
}

/** Keys often hold "=", "+" or "/", which a cookie takes as they are. */
const encodeCookie = (text: string): string => text.replace(/[^!-~]|[",;\\]/gu, encodeURIComponent);

/** An exploded object can spell any name, so a caller's pair that has a fixed name is dropped. */
function withFixed(given: string[], fixed: Fixed[], separator: string, encode: (text: string) => string): string[] {
  const isFree = (pair: string): boolean => {
    if (fixed.length === 0) return true;
    const key = [...new URLSearchParams(pair).keys()][0]?.toLowerCase();
    return !fixed.some(({ name }) => key === name.toLowerCase() || key?.startsWith(`${name.toLowerCase()}[`));
  };
  const pairs = given.flatMap((text) => text.split(separator)).map((pair) => pair.trim());
  return [...pairs.filter(isFree), ...fixed.map(({ name, value }) => `${encode(name)}=${encode(value)}`)];
}

function withFields(content: unknown, fixed: Fixed[], key: string): unknown {
  if (fixed.length === 0) return content;
  const given = content ?? {};
  if (!isObject(given)) throw new GptserveError("invalid", `"${key}" must be an object`);
  const fields = fixed.map(({ name, value, isJson }) => [name, isJson ? (tryParseJson(value) ?? value) : value]);
  return { ...given, ...Object.fromEntries(fields) };
}

/** Some documents tell operations on one path apart by a fragment, which is never sent, or by a fixed query. */
function fillTemplate(template: string, values: ReadonlyMap<string, string>): [path: string, query: string] {
  const filled = (template.split("#")[0] as string)
    .split(PLACEHOLDER)
    .map((piece, index) => (index % 2 ? values.get(piece) : encodeLiteral(piece)))
    .join("");
  const [path = "", ...query] = filled.split("?");
  // Many servers decode an encoded slash before they resolve dots, so those count as segments too.
  if (path.split(/\/|%2F|%5C/i).some((segment) => /^(\.|%2E){1,2}$/i.test(segment))) {
    throw new GptserveError("invalid", `a value in the path ${template} cannot be, or hold the segment, "." or ".."`);
  }
  return [path.startsWith("/") ? path : `/${path}`, query.join("?")];
}
