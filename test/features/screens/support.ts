import { afterAll } from "vitest";
import { folder } from "../../support/files.js";
import { mockApi, sendJson } from "../../support/mock-api.js";
import { call, connect, serve } from "../../support/serve.js";

export const [TEXT, NUMBER] = [{ type: "string" }, { type: "integer" }];
export const object = (properties, more = {}) => ({ type: "object", properties, ...more });
export const list = (items) => ({ type: "array", items });
export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const gives = (schema, more = {}) => ({
  responses: { 200: { description: "", content: { "application/json": { schema } }, ...more } },
});
export const takes = (query) => ({
  parameters: Object.entries(query).map(([name, schema]) => ({ name, in: "query", schema })),
});
export const body = (schema, type = "application/json") => ({
  requestBody: { required: true, content: { [type]: { schema } } },
});

/** A document from {"GET /path name": definition}. */
export function documentOf(operations, schemas = {}) {
  const paths = {};
  for (const [key, definition] of Object.entries<{ parameters?: object[] }>(operations)) {
    const [method = "", path = "", operationId] = key.split(" ");
    const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
      name,
      in: "path",
      required: true,
      schema: TEXT,
    }));
    const parameters = [...inPath, ...(definition.parameters ?? [])];
    paths[path] = { ...paths[path], [method.toLowerCase()]: { operationId, ...definition, parameters } };
  }
  return JSON.stringify({ openapi: "3.0.3", info: { title: "Library", version: "1" }, paths, components: { schemas } });
}

const BOOK = ref("Book");
export const LIBRARY = documentOf(
  {
    "GET /books listBooks": {
      ...takes({
        q: TEXT,
        genre: { type: "string", enum: ["crime", "verse"] },
        author_id: NUMBER,
        branch: TEXT,
        sort: { type: "string", enum: ["title", "year"] },
        direction: { type: "string", enum: ["asc", "desc"] },
        page: NUMBER,
        per_page: { type: "integer", default: 20, maximum: 50 },
      }),
      ...gives(object({ data: list(BOOK), total: NUMBER })),
    },
    "POST /books createBook": { ...body(BOOK), ...gives(BOOK) },
    "GET /books/{id} getBook": gives(BOOK),
    "PUT /books/{id} replaceBook": { ...body(BOOK), ...gives(BOOK) },
    "DELETE /books/{id} deleteBook": {},
    "POST /books/{id}/withdraw withdrawBook": {},
    "GET /books/{id}/star isStarred": { responses: { 204: { description: "" } } },
    "PUT /books/{id}/star starBook": {},
    "GET /books/{book_id}/reviews listReviews": {
      ...takes({ offset: NUMBER, limit: NUMBER }),
      ...gives(list(ref("Review"))),
    },
    "GET /books/{book_id}/reviews/{id} getReview": gives(ref("Review")),
    "PATCH /books/{book_id}/reviews/{id} updateReview": body(
      object({ review: object({ text: TEXT }) }),
      "application/merge-patch+json",
    ),
    "GET /reviews listAllReviews": gives(list(ref("Review")), { headers: { Link: { schema: TEXT } } }),
    "GET /authors listAuthors": {
      ...takes({ cursor: TEXT, search: TEXT }),
      ...gives(object({ results: list(ref("Author")), next_cursor: TEXT })),
    },
    "GET /authors/{id} getAuthor": gives(ref("Author")),
    "POST /shelves createShelf": { ...body(object({ name: TEXT })), ...gives(object({ id: NUMBER })) },
    "POST /ping.send ping": {},
  },
  {
    Book: object(
      {
        id: { type: "integer", readOnly: true },
        title: TEXT,
        author_id: NUMBER,
        shelf_id: NUMBER,
        price_code: TEXT,
        added: { type: "string", format: "date" },
        sequel: BOOK,
      },
      { required: ["title"] },
    ),
    Review: object({ id: NUMBER, book_id: NUMBER, text: TEXT }),
    Author: object({ id: NUMBER, name: TEXT }),
  },
);

const api = await mockApi(({ url }, response) =>
  url.includes("missing") ? sendJson(response, { error: "none" }, 404) : sendJson(response, { id: 7, title: "Emma" }),
);
afterAll(() => api.close());

/** Serves files with the `app` widget. `describe` asks for a tool's screen and form, or without one for the home screen. */
export async function served(files: Record<string, string>, ...flags: string[]) {
  const cwd = folder(files);
  const server = await serve([".", "--default-widget", "app", "--base-url", api.url, ...flags], { cwd });
  const client = await connect(server.url);
  const describe = async (tool?: string) => {
    const { structuredContent, isError, text } = await call(client, "gptserve_screen", { tool });
    if (isError) throw new Error(text);
    return JSON.parse(JSON.stringify(structuredContent));
  };
  return {
    server,
    client,
    describe,
    screen: async (tool?: string) => (await describe(tool)).screen,
    form: async (tool: string) => (await describe(tool)).form,
    /** The screen that a call's result carries. */
    carried: async (tool: string, args = {}) => (await call(client, tool, args))._meta?.["gptserve/screen"],
  };
}

/** A target in one line, such as "getBook(id=record.id)". */
export const brief = (target) =>
  target &&
  `${target.tool}(${target.bindings.map(({ argument, from, path }) => `${argument.join(".")}=${[from, ...path].join(".")}`).join(", ")})`;
