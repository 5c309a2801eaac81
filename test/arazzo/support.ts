import { mockApi, type Received, sendJson } from "../support/mock-api.js";

const parameter = (name: string, place: string, type = "string") => ({
  name,
  in: place,
  required: place === "path",
  schema: { type },
});
const body = (type: string, schema: object = { type: "object" }) => ({ content: { [type]: { schema } } });
const id = parameter("id", "path", "integer");
const operation = (operationId: string, more: object = {}) => ({ operationId, responses: {}, ...more });

export const shopDocument = (url: string) => ({
  openapi: "3.1.0",
  info: { title: "Shop", version: "1" },
  servers: [{ url }],
  components: { securitySchemes: { key: { type: "apiKey", in: "header", name: "X-Key" } } },
  paths: {
    "/items": { get: operation("findItems", { parameters: [parameter("q", "query"), parameter("page", "query")] }) },
    "/orders": {
      post: operation("order", {
        requestBody: body("application/json", { type: "object", properties: { item: { type: "integer" } } }),
        "x-gptserve": { destructive: false },
      }),
    },
    "/orders/{id}": {
      get: operation("getOrder", { parameters: [id] }),
      delete: operation("cancel", { parameters: [id] }),
    },
    "/script/{name}": { get: operation("scripted", { parameters: [parameter("name", "path")] }) },
    "/notes": { post: operation("note", { requestBody: body("application/xml") }) },
    "/forms": { post: operation("form", { requestBody: body("application/x-www-form-urlencoded") }) },
    "/private": { get: operation("private", { security: [{ key: [] }] }) },
  },
});

/** `/script/NAME` answers with the entries of `scripts[NAME]` in turn, and then stays at the last. */
export async function shop(scripts: Record<string, [status: number, body: unknown, headers?: object][]> = {}) {
  const api = await mockApi(({ method, url, headers }: Received, response) => {
    const script = scripts[/^\/script\/(.*)/.exec(url)?.[1] ?? ""];
    if (script) {
      const [status, body, more = {}] = script.length > 1 ? script.shift() : script[0];
      for (const [name, value] of Object.entries(more)) response.setHeader(name, value);
      return sendJson(response, body, status);
    }
    if (url.startsWith("/items")) return sendJson(response, { items: [{ id: 7, name: "Tea", cost: 3 }] });
    if (url === "/private") return sendJson(response, { seen: headers["x-key"] }, headers["x-key"] ? 200 : 401);
    if (url === "/orders") return sendJson(response.setHeader("x-order", "41"), { state: "new" }, 201);
    sendJson(response, { method, url });
  });
  return { ...api, document: JSON.stringify(shopDocument(api.url)) };
}

/** An Arazzo file for shop.json. `workflows` is YAML, and starts at line 5. */
export const arazzo = (workflows: string) => `arazzo: 1.0.1
info: { title: Shopping, version: "1" }
sourceDescriptions: [{ name: shop, url: ./shop.json, type: openapi }]
workflows:
${workflows.replace(/^\n/, "")}
`;
