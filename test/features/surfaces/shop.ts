import { mockApi, sendJson } from "../../support/mock-api.js";

const json = (schema: object) => ({ 200: { description: "OK", content: { "application/json": { schema } } } });
const object = (properties: object) => ({ type: "object", properties });
const list = (items: object) => ({ type: "array", items });
const text = { type: "string" };
const query = (name: string, required = false) => ({ name, in: "query", required, schema: text });
const id = (schema: object) => [{ name: "id", in: "path", required: true, schema }];
const TICKET = object({ id: { type: "integer" }, title: text, cost: { type: "number" } });
const CUSTOMER = object({ id: text, name: text });

export const ODD_ID = "a/b?c=1&d#é";
const DATA = {
  tickets: Array.from({ length: 30 }, (_, n) => ({
    id: n + 1,
    title: n === 6 ? "Card <b>reader</b> fails" : `Ticket ${n + 1}`,
    cost: 5,
  })),
  customers: [
    { id: ODD_ID, name: "Cardiff Cycles" },
    { id: "c2", name: "Bo" },
  ],
  notes: [
    { id: "n1", subject: "Cards to order" },
    { id: "n2", subject: "Cards to send" },
  ],
};

/** Tickets are a bare list, customers have an envelope and a search of their own, and nothing reads one note. */
export const shopDocument = (url: string, more = {}) =>
  JSON.stringify({
    openapi: "3.1.0",
    info: { title: "Bike shop", version: "1" },
    servers: [{ url }],
    paths: {
      "/tickets": { get: { operationId: "listTickets", parameters: [query("q")], responses: json(list(TICKET)) } },
      "/tickets/{id}": {
        parameters: id({ type: "integer" }),
        get: { operationId: "getTicket", responses: json(TICKET) },
        delete: { operationId: "deleteTicket", responses: { 204: { description: "Gone" } } },
      },
      "/customers/search": {
        get: {
          operationId: "findCustomers",
          parameters: [query("query", true)],
          responses: json(object({ data: list(CUSTOMER) })),
        },
      },
      "/customers/{id}": { parameters: id(text), get: { operationId: "getCustomer", responses: json(CUSTOMER) } },
      "/notes": {
        get: {
          operationId: "listNotes",
          parameters: [query("search")],
          responses: json(list(object({ id: text, subject: text }))),
        },
      },
      "/status": { get: { operationId: "getStatus", responses: json(object({ up: { type: "boolean" } })) } },
    },
    ...more,
  });

/** A search for "slow" never answers for notes, and one for "broken" fails everywhere. */
export const shopApi = () =>
  mockApi(({ url }, response) => {
    const { pathname, searchParams } = new URL(url, "http://shop");
    const [, kind, key = "search"] = pathname.split("/");
    const rows = DATA[kind] ?? [];
    const [wanted = ""] = searchParams.values();
    if (wanted === "slow" && kind === "notes") return;
    if (wanted === "broken") return sendJson(response, { message: "Index is down" }, 500);
    if (key !== "search") {
      const row = rows.find((one) => String(one.id) === decodeURIComponent(key));
      return sendJson(response, row ?? {}, row ? 200 : 404);
    }
    const found = rows.filter(
      (row) => wanted === "slow" || JSON.stringify(row).toLowerCase().includes(wanted.toLowerCase()),
    );
    sendJson(response, kind === "customers" ? { data: found } : found);
  });
