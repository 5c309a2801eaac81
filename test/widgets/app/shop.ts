// An API of another manner: cursors, records under `data`, text ids, PUT with If-Match, and RFC 9457 errors.
// Its suppliers are a bare list that pages by `Link`, and the document does not describe their replies.
import { mockApi, sendJson } from "../../support/mock-api.js";
import { body, inPath, inQuery, ref, reply } from "./documents.js";

const one = { type: "object", properties: { data: ref("Product") } };
const many = {
  type: "object",
  properties: {
    data: { type: "array", items: ref("Product") },
    meta: { type: "object", properties: { nextCursor: { type: "string", nullable: true } } },
  },
};
const paths = {
  "/v2/products": {
    get: { operationId: "products_index", parameters: [inQuery("cursor")], responses: reply(many) },
    post: { operationId: "products_store", requestBody: body(ref("Product")), responses: reply(one, 201) },
  },
  "/v2/products/{productId}": {
    parameters: [inPath("productId")],
    get: { operationId: "products_show", responses: reply(one) },
    put: {
      operationId: "products_replace",
      parameters: [{ name: "If-Match", in: "header", required: true, schema: { type: "string" } }],
      requestBody: body(ref("Product")),
      responses: reply(one),
    },
    delete: { operationId: "products_destroy", responses: reply(undefined, 204) },
  },
  "/v2/suppliers": {
    get: { operationId: "suppliers_index", parameters: [inQuery("since", "integer")], responses: reply() },
  },
  "/v2/suppliers/{id}": {
    parameters: [inPath("id", "integer")],
    get: { operationId: "suppliers_show", responses: reply() },
  },
};
const Product = {
  type: "object",
  required: ["name", "price"],
  properties: {
    id: { type: "string", readOnly: true },
    name: { type: "string" },
    price: { type: "number" },
    inStock: { type: "boolean" },
    tags: { type: "array", items: { type: "string" } },
    size: { type: "object", properties: { width: { type: "number" }, height: { type: "number" } } },
    notes: { type: "string" },
  },
};

const firstProducts = () =>
  Array.from({ length: 12 }, (_, n) => ({
    id: `prd_${n + 1}`,
    name: `Product ${n + 1}`,
    price: 10.5 + n,
    inStock: true,
    tags: ["home"],
    size: { width: 20, height: 30 },
    notes: "Keep dry.",
    // The document does not know of this field, and a PUT without it would erase it.
    warehouseBin: `B-${n + 1}`,
  }));
const suppliers = Array.from({ length: 7 }, (_, n) => ({
  id: n + 1,
  name: `Supplier ${n + 1}`,
  city: `City ${n + 1}`,
}));

export async function startShop() {
  const state = { products: firstProducts(), version: 1 };
  const api = await mockApi(({ method, url, text, headers }, response) => {
    const { pathname, searchParams: query } = new URL(url, "http://api");
    const [, , kind, key] = pathname.split("/");
    const send = (value, status = 200) => sendJson(response, value, status);
    if (kind === "suppliers") {
      if (key) return send(suppliers[Number(key) - 1]);
      const end = Number(query.get("since")) + 4;
      response.setHeader("x-total-count", suppliers.length);
      if (end < suppliers.length) response.setHeader("link", `<${api.url}/v2/suppliers?since=${end}>; rel="next"`);
      return send(suppliers.slice(end - 4, end));
    }
    const { products } = state;
    const sent = text ? JSON.parse(text) : undefined;
    const index = products.findIndex(({ id }) => id === key);
    if (key && index < 0) return send({ title: "Not found" }, 404);
    if (sent?.price < 0)
      return send({ title: "Invalid", errors: [{ pointer: "#/price", detail: "is negative" }] }, 400);
    if (method === "POST") return send({ data: products[products.push({ id: "prd_new", ...sent }) - 1] }, 201);
    if (method === "DELETE") return send(void products.splice(index, 1), 204);
    if (method === "PUT") {
      if (headers["if-match"] !== `"v${state.version}"`) return send({ title: "The product has changed" }, 412);
      products[index] = { ...sent, id: key };
      state.version++;
    }
    if (key) return response.setHeader("etag", `"v${state.version}"`) && send({ data: products[index] });
    const start = Number(atob(query.get("cursor") ?? ""));
    const nextCursor = start + 5 < products.length ? btoa(String(start + 5)) : null;
    // As in many APIs, a row has only a part of its record.
    const rows = products.slice(start, start + 5).map(({ id, name, price }) => ({ id, name, price }));
    return send({ data: rows, meta: { nextCursor } });
  });
  const info = { title: "Shop", version: "2" };
  return {
    ...api,
    state,
    document: { openapi: "3.0.3", info, servers: [{ url: api.url }], paths, components: { schemas: { Product } } },
    reset() {
      Object.assign(state, { products: firstProducts(), version: 1 });
      api.requests.length = 0;
    },
  };
}
