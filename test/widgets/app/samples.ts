// Answers any operation of a document with the document's own example, or else with a value that fits its schema.
import { mockApi, sendJson } from "../../support/mock-api.js";

const TEXTS = { "date-time": "2026-03-01T09:30:00Z", date: "2026-03-01", binary: "data:text/plain;base64,aGk=" };

function resolved(node, document) {
  if (!node?.$ref?.startsWith("#/")) return node;
  const keys = node.$ref.split("/").slice(1);
  const found = keys.reduce((part, key) => part?.[decodeURIComponent(key).replaceAll("~1", "/")], document);
  return resolved(found, document);
}

/** With `least`, only what is required. */
export function sampleOf(given, document, least = false, depth = 5) {
  const schema = resolved(given, document) ?? {};
  const inner = (part) => sampleOf(part, document, least, depth - 1);
  if (depth < 0) return undefined;
  if (schema.const !== undefined || schema.enum) return schema.const ?? schema.enum[0];
  if (schema.allOf) return Object.assign({}, ...schema.allOf.map(inner));
  const type = [schema.type].flat().find((name) => name !== "null");
  if (!schema.properties && (schema.oneOf ?? schema.anyOf)) return inner((schema.oneOf ?? schema.anyOf)[0]);
  if (type === "array") return [inner(schema.items)].filter((item) => item !== undefined);
  if (type === "integer" || type === "number") return schema.minimum ?? 1;
  if (type === "boolean") return true;
  if (type !== "object" && !schema.properties) return TEXTS[schema.format] ?? "sample";
  const fields = Object.entries(schema.properties ?? {}).filter(([name]) => !least || schema.required?.includes(name));
  return Object.fromEntries(fields.map(([name, part]) => [name, inner(part)]));
}

export function startSampleApi(document) {
  const routes = Object.entries(document.paths ?? {})
    .sort(([a], [b]) => a.split("{").length - b.split("{").length)
    .map(([path, item]) => [new RegExp(`^${path.split("?")[0].replace(/\{[^}]*\}/g, "[^/]*")}$`), item] as const);
  return mockApi(({ method, url }, response) => {
    const verb = method.toLowerCase();
    const item = routes.find(([pattern, each]) => each[verb] && pattern.test(url.split("?")[0]))?.[1];
    const [status = "200", given] =
      Object.entries(item?.[verb].responses ?? {}).find(([code]) => code[0] === "2") ?? [];
    const reply = resolved(given, document);
    const media = reply?.content?.["application/json"] ?? reply;
    const named = resolved(Object.values(media?.examples ?? {})[0], document);
    // GitHub gives some values as references to other examples.
    const example = named?.value?.$ref ? resolved(named.value, document)?.value : named?.value;
    const body = example ?? (media?.schema ? sampleOf(media.schema, document) : { ok: true });
    sendJson(response, status === "204" ? undefined : body, Number(status) || 200);
  });
}
