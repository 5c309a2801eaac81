// An API in the manner of Rails: numbered pages in an envelope, numbers as ids, PATCH, and errors by field.
import { mockApi, sendJson } from "../../support/mock-api.js";
import { body, inPath, inQuery, ref, reply } from "./documents.js";

const FIELDS = {
  title: { type: "string" },
  priority: { type: "string", enum: ["low", "medium", "high"] },
  estimate: { type: "integer" },
  due_on: { type: "string", format: "date" },
  user_id: { type: "integer", title: "Assignee" },
};
const id = [inPath("id", "integer")];
const page = (name: string) => ({
  type: "object",
  properties: { items: { type: "array", items: ref(name) }, total: { type: "integer" } },
});

const paths = {
  "/issues": {
    get: {
      operationId: "listIssues",
      parameters: [
        inQuery("page", "integer"),
        inQuery("q"),
        inQuery("status", "string", ["open", "closed"]),
        inQuery("sort", "string", ["title", "estimate"]),
        inQuery("direction", "string", ["asc", "desc"]),
      ],
      responses: reply(page("Issue")),
    },
    post: {
      operationId: "createIssue",
      requestBody: body({ type: "object", required: ["title"], properties: FIELDS }),
      responses: reply(ref("Issue"), 201),
    },
  },
  "/issues/{id}": {
    parameters: id,
    get: { operationId: "getIssue", responses: reply(ref("Issue")) },
    patch: {
      operationId: "updateIssue",
      requestBody: body({ type: "object", properties: FIELDS }),
      responses: reply(ref("Issue")),
    },
    delete: { operationId: "deleteIssue", responses: { 204: { description: "Gone" } } },
  },
  "/issues/{id}/close": {
    parameters: id,
    post: {
      operationId: "closeIssue",
      summary: "Close",
      requestBody: body({ type: "object", required: ["reason"], properties: { reason: { type: "string" } } }),
      responses: reply(ref("Issue")),
    },
  },
  "/issues/{id}/comments": {
    parameters: id,
    get: { operationId: "listComments", responses: reply(page("Comment")) },
    post: {
      operationId: "createComment",
      requestBody: body({ type: "object", required: ["text"], properties: { text: { type: "string" } } }),
      responses: reply(ref("Comment"), 201),
    },
  },
  "/users": { get: { operationId: "listUsers", parameters: [inQuery("q")], responses: reply(page("User")) } },
  "/users/{id}": { parameters: id, get: { operationId: "getUser", responses: reply(ref("User")) } },
};
const record = (properties: object) => ({
  type: "object",
  properties: { id: { type: "integer", readOnly: true }, ...properties },
});
const schemas = {
  Issue: record({ ...FIELDS, status: { type: "string" }, body: { type: "string" } }),
  Comment: record({ text: { type: "string" } }),
  User: record({ name: { type: "string" }, team: { type: "string" } }),
};

const firstData = () => ({
  issues: Array.from({ length: 25 }, (_, n) => ({
    id: n + 1,
    title: `Issue ${n + 1}`,
    status: n % 5 === 4 ? "closed" : "open",
    priority: "low",
    estimate: n + 1,
    due_on: "2026-03-01",
    user_id: 1,
    body: `The story of issue ${n + 1}.`,
  })),
  users: ["Builder", "Tester"].map((name, n) => ({ id: n + 1, name, team: `Team ${n + 1}` })),
  comments: [{ id: 1, issue_id: 2, text: "Seen on Monday" }],
});

export async function startTracker() {
  /** `before` may hold a request back, or answer it and say so. */
  const state = { ...firstData(), before: undefined };
  function answer(method: string, { pathname, searchParams: query }: URL, sent) {
    const [, kind, key, part] = pathname.split("/");
    const found = state[kind].find((row) => row.id === Number(key));
    const list = (rows) => {
      const start = (Number(query.get("page") ?? 1) - 1) * 10;
      return [{ items: rows.slice(start, start + 10), total: rows.length }];
    };
    const add = (rows, row) => [rows[rows.push({ id: 100 + rows.length, ...row }) - 1], 201];
    if (key && !found) return [{ message: "No such record" }, 404];
    if (sent?.estimate > 100) return [{ errors: { estimate: ["must be 100 or less"] } }, 422];
    if (part === "close") return [Object.assign(found, { status: "closed" })];
    if (part && method === "POST") return add(state.comments, { issue_id: found.id, ...sent });
    if (part) return list(state.comments.filter((comment) => comment.issue_id === found.id));
    if (method === "POST") return add(state.issues, { status: "open", ...sent });
    if (method === "DELETE") return [void state.issues.splice(state.issues.indexOf(found), 1), 204];
    if (key) return [Object.assign(found, sent)];
    const rows = state[kind]
      .filter((row) => (row.title ?? row.name).includes(query.get("q") ?? ""))
      .filter((row) => !query.has("status") || row.status === query.get("status"));
    const [sort, sign] = [query.get("sort") ?? "id", query.get("direction") === "desc" ? -1 : 1];
    return list(rows.sort((a, b) => (a[sort] > b[sort] ? sign : -sign)));
  }
  const api = await mockApi(async (request, response) => {
    if (await state.before?.(request, response)) return;
    const sent = request.text ? JSON.parse(request.text) : undefined;
    const [value, status] = answer(request.method, new URL(request.url, "http://api"), sent);
    sendJson(response, value, status);
  });
  const info = { title: "Tracker", version: "1" };
  return {
    ...api,
    state,
    document: { openapi: "3.0.3", info, servers: [{ url: api.url }], paths, components: { schemas } },
    reset() {
      Object.assign(state, firstData(), { before: undefined });
      api.requests.length = 0;
    },
  };
}
