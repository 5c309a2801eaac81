import { isObject, type JsonObject, parseJson, stringifyJson, tryParseJson } from "../../base/index.js";
import type { ToolOf } from "../../loader/index.js";
import type { Operation } from "../../openapi/index.js";

type Parameter = Operation["parameters"][number];

/** The request that a reply answers. */
export interface Asked {
  readonly tool: ToolOf<"operation">;
  /** As the caller gave them, without the owner's defaults. */
  readonly args: Readonly<JsonObject>;
  readonly url: string;
}

/** Names, as `bare` gives them, of arguments that say where a page starts. */
const POSITION =
  /^(?:page(?:number|num|token|offset|cursor|after|before|info)?|offset|skip|(?:next|start)?cursor|(?:next|continuation|skip|nextpage)token|continue|marker|start(?:at|index)?|after|before|startingafter|endingbefore)$/;
const PAGE_SIZE = /^(?:page(?:size|limit)|perpage|limit|top|count|size|max(?:results|items))$/;
const SECRET_NAME =
  /^(?:key|token|jwt|code|sid)$|apikey|auth(?!or(?!iz))|(?:access|private|api|id)token|secret|passw|session/;
/** A parameter's value may be quoted, and then holds commas and angle brackets. */
const LINK = /<([^<>]*)>((?:[^",<]|"(?:[^"\\]|\\.)*")*)/g;
const LINK_PARAMETER = /;\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s;]*))/g;
const RELATIONS = new Map(
  Object.entries({ next: "next", prev: "prev", previous: "prev", first: "first", last: "last" }),
);
const NEXT_HEADER = /(?:^|-)(?:next-?(?:page|cursor|token|offset|marker)|continuation|cursor$)/;
/** Spares most replies from being parsed. */
const MAY_HAVE_NEXT = /next\w{0,12}"\s*:\s*(?:"(?:http|[/?\\])|\{)/;
const NEXT_FIELD = /^(?:odata)?next(?:page)?(?:url|uri|link|href)?$/;
const LINK_HOLDERS = ["links", "_links", "paging", "pagination", "meta"];
/** A larger request body is not repeated among a page's arguments. */
const MAX_REPEATED_BODY = 2000;

const bare = (name: string): string => name.toLowerCase().replace(/[^a-z]/g, "");

export const isPagingName = (name: string): boolean => POSITION.test(bare(name)) || PAGE_SIZE.test(bare(name));

/** The pages that a reply's headers lead to: `next` has the arguments for one, or else `nextUrl` its address. */
export function pageLinks(headers: Readonly<Record<string, string>>, asked: Asked): JsonObject {
  const pages = new Map<string, JsonObject>();
  for (const [, target = "", parameters = ""] of headers.link?.matchAll(LINK) ?? []) {
    const rel = [...parameters.matchAll(LINK_PARAMETER)].find(([, name]) => name?.toLowerCase() === "rel");
    for (const word of (rel?.[2] ?? rel?.[3] ?? "").toLowerCase().split(/\s+/)) {
      const relation = RELATIONS.get(word);
      if (relation && !pages.has(relation)) pages.set(relation, pageOfUrl(relation, target, asked));
    }
  }
  const cursor = Object.entries(headers).find(([name, value]) => value && NEXT_HEADER.test(name));
  if (cursor && !pages.has("next")) pages.set("next", pageOfHeader(...cursor, asked));
  const found: JsonObject = Object.assign({}, ...pages.values());
  return pages.size > 0 ? withBodyNote(found, asked) : found;
}

/**
 * The arguments for the page whose address a JSON body gives. A model that copied a cursor out of the address would
 * leave it percent-encoded, and it would be encoded again.
 */
export function nextInBody(text: string, asked: Asked): JsonObject | undefined {
  const body = MAY_HAVE_NEXT.test(text) ? tryParseJson(text) : undefined;
  if (!isObject(body)) return undefined;
  const [url] = [body, ...LINK_HOLDERS.map((key) => body[key])]
    .filter(isObject)
    .flatMap((holder) => Object.entries(holder).filter(([key]) => NEXT_FIELD.test(bare(key))))
    .map(([, value]) => (isObject(value) ? value.href : value))
    .filter((value) => typeof value === "string")
    // On another path, it may be the next record.
    .filter((value) => value.includes("?") && isSamePath(value, asked.url));
  const next = url && argumentsOfUrl(withoutSecrets(url, asked), asked);
  return next ? withBodyNote({ next }, asked) : undefined;
}

function withBodyNote(pages: JsonObject, asked: Asked): JsonObject {
  const body = largeBodyKey(asked);
  return body ? { ...pages, note: `For another page, also send the same ${body} again.` } : pages;
}

function pageOfUrl(relation: string, target: string, asked: Asked): JsonObject {
  const url = withoutSecrets(target, asked);
  const args = argumentsOfUrl(url, asked);
  return args ? { [relation]: args } : { [`${relation}Url`]: url };
}

/** APIs repeat a request's query in their links, with whatever the owner added to it. */
export function withoutSecrets(url: string, asked: Asked): string {
  const [, start = "", query, fragment = ""] = /^([^?#]*)(?:\?([^#]*))?(.*)$/s.exec(url) ?? [];
  const sent = queryOf(asked.url);
  const open = openParameters(asked);
  const isPublic = (pair: string): boolean => {
    const [name = "", value = ""] = [...new URLSearchParams(pair)][0] ?? [];
    if (value.includes("[hidden]")) return false;
    if (isPagingName(name) || open.some((parameter) => isNamed(parameter, name))) return true;
    return !sent.has(name) && !SECRET_NAME.test(bare(name));
  };
  const pairs = query?.split("&").filter(isPublic) ?? [];
  const end = /token=/i.test(fragment) ? "" : fragment;
  return `${start.replace(/^((?:[a-z]+:)?\/\/)[^/]*@/i, "$1")}${pairs.length > 0 ? "?" : ""}${pairs.join("&")}${end}`;
}

function queryOf(url: string): URLSearchParams {
  return new URLSearchParams(/\?([^#]*)/.exec(url)?.[1]);
}

function isNamed({ place, name }: Parameter, inQuery: string): boolean {
  return place === "query" && (inQuery === name || inQuery.startsWith(`${name}[`));
}

function propertiesOf({ tool }: Asked): JsonObject {
  const { properties } = tool.inputSchema();
  return isObject(properties) ? properties : {};
}

/** Those that a caller may set. The owner can hide others. */
function openParameters(asked: Asked): Parameter[] {
  const properties = propertiesOf(asked);
  return asked.tool.operation.parameters.filter(({ key }) => Object.hasOwn(properties, key));
}

/** Undefined when the URL needs something that the operation has no argument for. */
function argumentsOfUrl(url: string, asked: Asked): JsonObject | undefined {
  const [query, sent] = [queryOf(url), queryOf(asked.url)];
  const open = openParameters(asked).filter(({ place }) => place === "query");
  const changes: JsonObject = {};
  for (const { name, key } of open) if (POSITION.test(bare(name))) changes[key] = undefined;
  let differs = open.some(({ name }) => POSITION.test(bare(name)) && sent.has(name) && !query.has(name));
  for (const name of new Set(query.keys())) {
    const values = query.getAll(name);
    const isSame = values.join("&") === sent.getAll(name).join("&");
    const parameter = open.find((one) => isNamed(one, name));
    if (!parameter && (isSame || PAGE_SIZE.test(bare(name)))) continue;
    if (!parameter) return undefined;
    const { key } = parameter;
    differs ||= !isSame;
    if (isSame && !Object.hasOwn(changes, key)) continue;
    const schema = propertiesOf(asked)[key];
    const field = /^\[([^\]]+)\]$/.exec(name.slice(parameter.name.length))?.[1];
    if (field === undefined) changes[key] = typed(values, schema, parameter);
    else {
      const fields = isObject(schema) && isObject(schema.properties) ? schema.properties : {};
      const before = changes[key] ?? asked.args[key];
      changes[key] = { ...(isObject(before) ? before : {}), [field]: typed(values, fields[field], parameter) };
    }
  }
  // A link that differs only in its path would otherwise lead back to this page for ever.
  return differs || url.split("?")[0] === "" || isSamePath(url, asked.url) ? withChanges(asked, changes) : undefined;
}

function isSamePath(url: string, base: string): boolean {
  return URL.canParse(url, base) && new URL(url, base).pathname === new URL(base).pathname;
}

/** Such as `X-Next-Page: 3` for the argument `page`. */
function pageOfHeader(header: string, value: string, asked: Asked): JsonObject {
  if (/^(?:https?:\/)?\/\S*\?/.test(value)) return pageOfUrl("next", value, asked);
  const stem = (name: string): string => bare(name.replace(/^x-/i, "")).replace(/pagination|next/g, "");
  const parameter = openParameters(asked).find(({ name }) => stem(name) === stem(header));
  if (!parameter) return { nextHeader: { [header]: value } };
  const { key } = parameter;
  return { next: withChanges(asked, { [key]: typed([value], propertiesOf(asked)[key], parameter) }) };
}

function typed(values: readonly string[], schema: unknown, parameter: Parameter): unknown {
  const { type, items } = isObject(schema) ? schema : ({} as JsonObject);
  const types = [type].flat();
  const [first = ""] = values;
  if (types.includes("array")) {
    const { explode, delimiter } = parameter.serialization;
    return (explode ? values : first.split(delimiter)).map((value) => typed([value], items, parameter));
  }
  return type === undefined || types.includes("string") ? first : (tryParseJson(first) ?? first);
}

function largeBodyKey({ tool, args }: Asked): string | undefined {
  const key = tool.operation.body?.key;
  return key && stringifyJson(args[key] ?? null).length > MAX_REPEATED_BODY ? key : undefined;
}

/** Plain JSON, which a journal can hold. */
function withChanges(asked: Asked, changes: JsonObject): JsonObject {
  const body = largeBodyKey(asked);
  return parseJson(
    stringifyJson({ ...asked.args, ...(body && { [body]: undefined }), ...changes }),
    "string",
  ) as JsonObject;
}
