// A small API with a field of every kind, and an app whose row buttons edit it.
import { mockApi, sendJson } from "../../support/mock-api.js";

const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const json = (schema: object) => ({ content: { "application/json": { schema } } });
const gives = (schema: object) => ({ 200: { description: "It", ...json(schema) } });
const object = (properties: object, required: string[] = []) => ({ type: "object", properties, required });
const text = { type: "string" };
const id = { name: "id", in: "path", required: true, schema: { type: "integer" } };
const ifMatch = { name: "If-Match", in: "header", schema: text };

const fields = {
  id: { type: "integer", readOnly: true },
  description: { type: "string", description: "What customers read." },
  name: text,
  stock: { type: "integer", minimum: 0 },
  size: { type: "string", enum: ["small", "extra_large"] },
  active: { type: "boolean" },
  note: { type: ["string", "null"] },
  launch: { type: "string", format: "date" },
  checked_at: { type: "string", format: "date-time" },
  supplier_id: { type: "integer" },
  tags: { type: "array", items: text },
  channels: { type: "array", items: { type: "string", enum: ["web", "store"] } },
  origin: object({ city: text, zip: text }, ["city"]),
  prices: { type: "object", additionalProperties: { type: "number" } },
  shipping: {
    oneOf: [ref("Post"), ref("Pickup")],
    discriminator: { propertyName: "method", mapping: { post: ref("Post").$ref, pickup: ref("Pickup").$ref } },
  },
  category: ref("Category"),
  extra: { type: "object" },
};

const document = (url: string) => ({
  openapi: "3.1.0",
  info: { title: "Shop", version: "1" },
  servers: [{ url }],
  paths: {
    "/products": { get: { operationId: "listProducts", responses: gives({ type: "array", items: ref("Product") }) } },
    "/products/{id}": {
      parameters: [id],
      get: { operationId: "getProduct", responses: gives(ref("Product")) },
      patch: {
        operationId: "changeProduct",
        parameters: [ifMatch],
        requestBody: json(object(fields)),
        responses: gives(ref("Product")),
      },
      put: {
        operationId: "replaceProduct",
        parameters: [ifMatch],
        requestBody: json(ref("Product")),
        responses: gives(ref("Product")),
      },
      delete: { operationId: "deleteProduct", responses: { 204: { description: "Gone" } } },
    },
    "/products/{id}/reviews": {
      parameters: [id],
      post: {
        operationId: "addReview",
        requestBody: {
          required: true,
          ...json(object({ description: text, stars: { type: "integer" }, more: text }, ["stars"])),
        },
        responses: gives({ type: "object" }),
      },
    },
    "/products/{id}/photos": {
      parameters: [id],
      post: {
        operationId: "addPhoto",
        requestBody: {
          required: true,
          content: {
            "multipart/form-data": { schema: object({ photo: { type: "string", format: "binary" } }, ["photo"]) },
          },
        },
        responses: gives({ type: "object" }),
      },
    },
    "/products/{id}/reset": { parameters: [id], post: { operationId: "resetProduct", responses: gives({}) } },
    "/suppliers": {
      get: { operationId: "listSuppliers", responses: gives({ type: "array", items: ref("Supplier") }) },
    },
    "/suppliers/{id}": { parameters: [id], get: { operationId: "getSupplier", responses: gives(ref("Supplier")) } },
  },
  components: {
    schemas: {
      Product: object(fields, ["name"]),
      Supplier: object({ id: { type: "integer" }, name: text }),
      Category: object({ title: text, parent: ref("Category") }),
      Post: object({ method: text, days: { type: "integer" } }, ["method"]),
      Pickup: object({ method: text, counter: text }, ["method", "counter"]),
    },
  },
});

const args = { id: "{id}" };
const actions = [
  { label: "Open", tool: "getProduct", arguments: args },
  { label: "Edit", tool: "changeProduct", arguments: args },
  {
    label: "Count",
    tool: "changeProduct",
    arguments: args,
    ask: ["requestBodyContent.stock", "requestBodyContent.size"],
  },
  { label: "Rename", tool: "replaceProduct", arguments: args, ask: ["requestBodyContent.name"] },
  {
    label: "Hide",
    tool: "replaceProduct",
    arguments: { ...args, requestBodyContent: { name: "{name}", active: false } },
    confirm: true,
  },
  { label: "Review", tool: "addReview", arguments: args, ask: ["requestBodyContent.description"] },
  { label: "Photo", tool: "addPhoto", arguments: args },
  { label: "Delete", tool: "deleteProduct", arguments: args },
  { label: "Reset", tool: "resetProduct", arguments: args },
  { label: "Drop", tool: "deleteProduct", arguments: args, confirm: false },
];

/** As the API writes it: with nulls, microseconds, and a long integer in a field that its document lacks. */
export const LAMP =
  '{"id":1,"name":"Lamp","description":"Warm\\r\\nlight","stock":5,"size":"small","active":true,"note":"Old","launch":null,' +
  '"checked_at":"2026-03-01T10:15:30.123456+05:30","supplier_id":7,"tags":["a","b"],"origin":{"city":"Oslo","floor":2},' +
  '"serial":9007199254740993}';

export async function startShop() {
  const state = { products: new Map<string, string>(), refusal: undefined as [number, object] | undefined };
  const api = await mockApi(({ method, url, text: body }, response) => {
    const [, resource, key = "", part] = url.split("/");
    const raw = (content: string) =>
      response.writeHead(200, { "content-type": "application/json", etag: '"v1"' }).end(content);
    if (resource === "files") return response.end("from the host");
    if (resource === "suppliers")
      return sendJson(response, [
        { id: 7, name: "Nordlys" },
        { id: 8, name: "Brightworks" },
      ]);
    if (method !== "GET" && state.refusal) return sendJson(response, state.refusal[1], state.refusal[0]);
    if (part) return sendJson(response, { message: "Thank you" });
    const summaries = [...state.products.values()]
      .map((one) => JSON.parse(one))
      .map(({ id, name, stock, description }) => ({ id, name, stock, description }));
    if (!key) return sendJson(response, summaries);
    if (method === "DELETE") return state.products.delete(key) && response.writeHead(204).end();
    if (method === "PUT") state.products.set(key, body);
    if (method === "PATCH")
      state.products.set(key, JSON.stringify({ ...JSON.parse(state.products.get(key) ?? ""), ...JSON.parse(body) }));
    return raw(state.products.get(key) ?? "");
  });
  function reset() {
    state.products = new Map([
      ["1", LAMP],
      ["2", '{"id":2,"name":"Chair"}'],
      ["3", '{"id":3,"name":"Desk"}'],
    ]);
    state.refusal = undefined;
    api.requests.length = 0;
  }
  const files = (widget: string, tools = {}) => ({
    "api.json": JSON.stringify(document(api.url)),
    "gptserve.yaml": JSON.stringify({
      sources: { "api.json": {} },
      tools: {
        listProducts: { widget, widgetOptions: { ...(widget === "table" && { columns: ["name", "stock"] }), actions } },
        ...tools,
      },
    }),
  });
  return { api, state, reset, files, writes: () => api.requests.filter(({ method }) => method !== "GET") };
}
