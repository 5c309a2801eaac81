// A helpdesk, kept in memory. It stands in for your own API, and knows nothing of gptserve.
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { customers, replies, tickets } from "./data.js";

const PAGE_SIZE = 6;
const NOT_FOUND = [404, { message: "There is no such thing." }];
let lastId = tickets.length;

const has = (text, words) => text.toLowerCase().includes((words ?? "").toLowerCase());
const stamped = (fields) => ({ id: ++lastId, ...fields, created_at: new Date().toISOString() });

function pageOf(rows, query) {
  const fits = (row) => ["status", "priority"].every((name) => !query.has(name) || row[name] === query.get(name));
  const found = rows.filter((row) => fits(row) && has(row.subject, query.get("q"))).reverse();
  const sort = query.get("sort");
  if (sort) found.sort((a, b) => String(a[sort]).localeCompare(b[sort]) * (query.get("order") === "desc" ? -1 : 1));
  const start = (Number(query.get("page") ?? 1) - 1) * PAGE_SIZE;
  return [200, { items: found.slice(start, start + PAGE_SIZE), total: found.length }];
}

function refusalOf({ subject, customer_id }) {
  const errors = {
    ...(!subject?.trim() && { subject: ["A ticket needs a subject."] }),
    ...(!customers.some(({ id }) => id === customer_id) && { customer_id: ["There is no such customer."] }),
  };
  return Object.keys(errors).length > 0 ? [422, { errors }] : undefined;
}

function add(rows, row) {
  rows.push(row);
  return [201, row];
}

async function answer(request) {
  const { pathname, searchParams: query } = new URL(request.url, "http://localhost");
  const id = Number(/\d+/.exec(pathname)?.[0]);
  const record = (pathname.startsWith("/tickets") ? tickets : customers).find((row) => row.id === id);
  if (id >= 0 && !record) return NOT_FOUND;
  switch (`${request.method} ${pathname.replace(/\d+/, "ID")}`) {
    case "GET /":
      return [200, { status: "ok" }];
    case "GET /tickets":
      return pageOf(tickets, query);
    case "POST /tickets": {
      const ticket = { subject: "", status: "open", priority: "normal", ...(await json(request)) };
      return refusalOf(ticket) ?? add(tickets, stamped(ticket));
    }
    case "GET /tickets/ID":
    case "GET /customers/ID":
      return [200, record];
    case "PATCH /tickets/ID": {
      const changes = await json(request);
      return refusalOf({ ...record, ...changes }) ?? [200, Object.assign(record, changes)];
    }
    case "DELETE /tickets/ID":
      tickets.splice(tickets.indexOf(record), 1);
      return [204];
    case "POST /tickets/ID/solve":
      return [200, Object.assign(record, { status: "solved" })];
    case "GET /tickets/ID/replies":
      return [200, replies.filter((reply) => reply.ticket_id === id)];
    case "POST /tickets/ID/replies":
      return add(replies, stamped({ ticket_id: id, message: (await json(request)).message, author: "Support" }));
    case "GET /customers":
      return [200, customers.filter(({ name }) => has(name, query.get("q")))];
    case "GET /customers/ID/tickets": {
      const own = tickets.filter((ticket) => ticket.customer_id === id);
      return pageOf(own, query);
    }
    default:
      return NOT_FOUND;
  }
}

createServer(async (request, response) => {
  const [status, body] = await answer(request).catch(() => [400, { message: "The body must be a JSON object." }]);
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}).listen(Number(process.env.PORT), "127.0.0.1");
