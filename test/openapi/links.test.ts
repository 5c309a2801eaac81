import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { DEFAULT_LIMITS } from "../../server/base/index.js";
import { bindApi, compileApi, linkOperations, packApi, suppliedNames, unpackApi } from "../../server/openapi/index.js";
import { corpusDir } from "../support/files.js";
import { githubDocument } from "../support/github.js";
import { bodyOf, read, readPath } from "./support.js";

const [TEXT, NUMBER] = [{ type: "string" }, { type: "integer" }];
const object = (properties) => ({ type: "object", properties });
const list = (items) => ({ type: "array", items });
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const gives = (schema, more = {}) => ({
  responses: { 200: { description: "", content: { "application/json": { schema } }, ...more } },
});
const takes = (query) => ({
  parameters: Object.entries(query).map(([name, schema]) => ({ name, in: "query", schema })),
});
const ROW = object({ id: NUMBER, name: TEXT });
const ROWS = gives(list(ROW));

/** Links operations given as {"GET /path": definition}. That key is each one's id, unless it has its own. */
async function link(operations, schemas = {}) {
  const paths = {};
  for (const [key, definition] of Object.entries<object>(operations)) {
    const [method = "", path = ""] = key.split(" ");
    paths[path] = { ...paths[path], [method.toLowerCase()]: { operationId: key, ...definition } };
  }
  return linksOf(await read({ paths, components: { schemas } }));
}

async function linksOf(api) {
  const { resources, operations } = await linkOperations(api.operations);
  /** Each id argument of an operation, with its suppliers as "operation > field". */
  const ids = (id) =>
    Object.fromEntries(
      (operations.get(id)?.ids ?? []).map(({ argument, suppliers }) => [
        argument.at(-1),
        suppliers.map(({ operation, field }) => `${operation} > ${field?.join(".")}`),
      ]),
    );
  return { resources, operations, ids };
}

const listing = async (definition) => (await link({ "GET /books": definition })).operations.get("GET /books")?.listing;

describe("resources", () => {
  test("have roles, an id, a title, actions and nested lists", async () => {
    const { resources, operations } = await link({
      "GET /shelves": gives(object({ data: list(ROW) })),
      "POST /shelves": bodyOf(ROW),
      "DELETE /shelves": {},
      "GET /shelves/search": ROWS,
      "GET /shelves/{shelfId}": gives(object({ data: ROW })),
      "PATCH /shelves/{shelfId}": {},
      "PUT /shelves/{shelfId}": {},
      "DELETE /shelves/{shelfId}": {},
      "POST /shelves/{shelfId}/dust": {},
      "GET /shelves/{shelfId}/books": ROWS,
    });
    expect(resources.get("/shelves")).toMatchObject({
      id: [{ argument: ["shelfId"], field: ["id"] }],
      titleField: ["name"],
      operations: {
        list: "GET /shelves",
        search: "GET /shelves/search",
        create: "POST /shelves",
        read: "GET /shelves/{shelfId}",
        update: "PATCH /shelves/{shelfId}",
        replace: "PUT /shelves/{shelfId}",
        delete: "DELETE /shelves/{shelfId}",
      },
      actions: ["POST /shelves/{shelfId}/dust"],
      collectionActions: ["DELETE /shelves"],
      lists: ["GET /shelves/{shelfId}/books"],
    });
    expect(resources.get("/shelves")?.name).toBe("shelf");
    expect(resources.get("/shelves/{}/books")).toMatchObject({ name: "book", parent: "/shelves" });
    expect(operations.get("GET /shelves/{shelfId}")?.record).toEqual(["data"]);
  });

  test.each([
    ["GET /books.list", "GET /books.info", "POST /books.delete"],
    ["GET /listBooks", "GET /getBook", "POST /deleteBook"],
    ["GET /books/list", "GET /books/show", "POST /books/destroy"],
  ])("are found where the path holds the verb, as in %s", async (all, one, remove) => {
    const byId = takes({ id: NUMBER });
    const { resources, ids } = await link({ [all]: ROWS, [one]: { ...byId, ...gives(ROW) }, [remove]: byId });
    expect([...resources.values()]).toMatchObject([
      { name: "book", operations: { list: all, read: one, delete: remove } },
    ]);
    expect(ids(remove)).toEqual({ id: [`${all} > id`] });
  });

  test.each([
    ["read", "GET /settings", gives(object({ theme: TEXT }))],
    ["action", "GET /logout", {}],
    ["action", "POST /books/{id}:archive", {}],
    ["action", "POST /books/{id}/search", ROWS],
    ["update", "POST /books/{id}", { summary: "Update a book" }],
    ["search", "POST /loans", { operationId: "searchLoans", ...ROWS }],
    ["create", "POST /searches", { operationId: "createSearch", ...gives(ROW) }],
    ["action", "POST /limits", { operationId: "updateLimits" }],
  ])("give the role %s to %s", async (role, key, definition) => {
    const { operations } = await link({ [key]: definition });
    expect([...operations.values()]).toMatchObject([{ role }]);
  });

  test("open the rows that another list gives", async () => {
    const { operations } = await link(
      { "GET /books/{id}": gives(ref("Book")), "GET /authors/{id}/works": gives(list(ref("Book"))) },
      { Book: object({ id: NUMBER, sequel: ref("Book") }) },
    );
    expect(operations.get("GET /authors/{id}/works")?.listing?.rowResource).toBe("/books");
  });
});

describe("a list", () => {
  const envelope = (fields) => gives(object({ items: list(ROW), ...fields }));
  const cursor = (argument, from, ...field) => ({ style: "cursor", argument: [argument], next: { from, field } });

  test.each([
    [{ page: NUMBER, per_page: NUMBER }, ROWS, { style: "page", argument: ["page"], first: 1, size: ["per_page"] }],
    [{ page: { ...NUMBER, default: 0 } }, ROWS, { style: "page", argument: ["page"], first: 0 }],
    [{ page: object({ number: NUMBER }) }, ROWS, { style: "page", argument: ["page", "number"], first: 1 }],
    [{ skip: NUMBER, limit: NUMBER }, ROWS, { style: "offset", argument: ["skip"], size: ["limit"] }],
    [{ pageToken: TEXT }, envelope({ nextPageToken: TEXT }), cursor("pageToken", "reply", "nextPageToken")],
    [
      { continue: TEXT },
      envelope({ metadata: object({ continue: TEXT }) }),
      cursor("continue", "reply", "metadata", "continue"),
    ],
    [
      { starting_after: TEXT },
      envelope({ has_more: { type: "boolean" } }),
      { ...cursor("starting_after", "lastRow", "id"), hasMore: ["has_more"] },
    ],
    [{ cursor: TEXT }, envelope({ next: TEXT }), cursor("cursor", "url", "next")],
    [{ cursor: TEXT }, envelope({ next: { ...TEXT, description: "A cursor" } }), cursor("cursor", "reply", "next")],
    [{}, gives(list(ROW), { headers: { Link: {} } }), { style: "link", next: { from: "linkHeader" } }],
    [{ after: { ...TEXT, format: "date-time" }, limit: NUMBER }, ROWS, undefined],
  ])("pages by %j (%#)", async (query, reply, paging) => {
    const found = await listing({ ...takes(query), ...reply });
    expect(found?.rows).toBeDefined();
    expect(found?.paging).toEqual(paging);
  });

  test("has rows, a total, a search, a sort and filters", async () => {
    const query = { q: TEXT, sort: TEXT, order: { enum: ["asc", "desc"] }, genre: TEXT, page: NUMBER, fields: TEXT };
    const reply = gives(object({ errors: list(TEXT), books: list(ROW), meta: object({ total: NUMBER }) }));
    expect(await listing({ ...takes(query), ...reply })).toMatchObject({
      rows: ["books"],
      total: { field: ["meta", "total"] },
      search: ["q"],
      sort: ["sort"],
      order: ["order"],
      filters: [["genre"]],
    });
  });

  test("claims no rows where the document describes no reply", async () => {
    expect(await listing({})).toEqual({ filters: [] });
  });
});

describe("an id", () => {
  test("comes from the field that its argument names, for each step of a path", async () => {
    const { ids } = await link({
      "GET /teams": gives(list(object({ id: NUMBER, slug: TEXT }))),
      "GET /tickets": ROWS,
      "GET /teams/{team_slug}/tickets": gives(list(object({ id: NUMBER, number: NUMBER }))),
      "DELETE /teams/{team_slug}/tickets/{ticket_number}": {},
    });
    expect(ids("DELETE /teams/{team_slug}/tickets/{ticket_number}")).toEqual({
      team_slug: ["GET /teams > slug"],
      ticket_number: ["GET /teams/{team_slug}/tickets > number"],
    });
  });

  test.each([
    ["index", "number"],
    ["ticket_index", "number"],
    ["number", "iid"],
    ["iid", "iid"],
  ])("named %s is the record's %s, and not its id", async (name, field) => {
    const { ids } = await link({
      "GET /tickets": gives(list(object({ id: NUMBER, [field]: NUMBER }))),
      [`DELETE /tickets/{${name}}`]: { parameters: [{ name, in: "path", schema: NUMBER }] },
    });
    expect(ids(`DELETE /tickets/{${name}}`)).toEqual({ [name]: [`GET /tickets > ${field}`] });
  });

  test.each([{ type: "file" }, { type: "string", format: "binary" }])("is never a file of %j", async (photo) => {
    const upload = bodyOf(object({ photo }), "multipart/form-data");
    expect((await link({ "GET /photos": ROWS, "POST /tasks": upload })).ids("POST /tasks")).toEqual({});
  });

  test("is found in a body, where text is not taken for one", async () => {
    const fields = { folder_ids: list(NUMBER), assignee: TEXT, message: TEXT, tag: object({ id: NUMBER }) };
    const lists = { "GET /folders": ROWS, "GET /users": ROWS, "GET /messages": ROWS, "GET /tags": ROWS };
    expect((await link({ ...lists, "POST /tasks": bodyOf(object(fields)) })).ids("POST /tasks")).toEqual({
      folder_ids: ["GET /folders > id"],
      assignee: ["GET /users > name"],
      id: ["GET /tags > id"],
    });
  });

  test("is chosen among all records before those that are chosen already", async () => {
    const body = bodyOf(object({ user_id: NUMBER }));
    const changes = { "POST /teams/{id}/users": body, "PATCH /teams/{id}": body };
    const { ids } = await link({ "GET /users": ROWS, "GET /teams/{id}/users": ROWS, ...changes });
    for (const change of Object.keys(changes)) expect(ids(change).user_id?.[0]).toBe("GET /users > id");
  });

  test("comes from a search that gives the same records under another word", async () => {
    const { ids } = await link(
      { "GET /users/{id}": gives(ref("User")), "GET /search/people": gives(list(ref("User"))) },
      { User: ROW },
    );
    expect(ids("GET /users/{id}")).toEqual({ id: ["GET /search/people > id"] });
  });

  test("comes from creating the record only if nothing lists it", async () => {
    const jobs = { "POST /jobs": gives(ROW), "GET /jobs/{id}": gives(ROW) };
    expect((await link(jobs)).ids("GET /jobs/{id}")).toEqual({ id: ["POST /jobs > id"] });
    expect((await link({ ...jobs, "GET /jobs": ROWS })).ids("GET /jobs/{id}")).toEqual({ id: ["GET /jobs > id"] });
  });

  test.each([{ operationId: "GET /parcels/{code}" }, { operationRef: "#/paths/~1parcels~1%7Bcode%7D/get" }])(
    "comes first from where the document's links say: %j",
    async (target) => {
      const links = { track: { ...target, parameters: { code: "$response.body#/sent/0/tracking" } } };
      const { ids } = await link({
        "POST /ship": gives({}, { links }),
        "GET /parcels": gives(list(object({ id: NUMBER, code: TEXT }))),
        "GET /parcels/{code}": {},
      });
      expect(ids("GET /parcels/{code}")).toEqual({ code: ["POST /ship > sent.tracking", "GET /parcels > code"] });
    },
  );
});

test("a document that cannot be opened again is tried once, and linked by its paths", async () => {
  const paths = { "/books": { get: { operationId: "all", ...ROWS } }, "/books/{id}": { get: { operationId: "one" } } };
  const source = { location: "/api.json", text: JSON.stringify({ openapi: "3.0.3", paths }) };
  const options = { limits: DEFAULT_LIMITS, read: async () => "", supplied: suppliedNames({}) };
  const open = vi.fn(() => Promise.reject(new Error("gone")));
  const api = bindApi(unpackApi(packApi(await compileApi(source, options)), open), {});
  expect((await linksOf(api)).resources.get("/books")?.operations).toEqual({ list: "all", read: "one" });
  expect(open).toHaveBeenCalledTimes(1);
});

/** What a reader of the links relies on: they cover every operation, and all that they name is there. */
function expectWhole(api, { resources, operations }) {
  expect([...operations.keys()].sort()).toEqual(api.operations.map(({ id }) => id).sort());
  const missing: unknown[] = [];
  const need = (among, names) => missing.push(...names.filter((name) => name !== undefined && !among.has(name)));
  for (const one of resources.values()) {
    need(operations, [...Object.values(one.operations), ...one.actions, ...one.collectionActions, ...one.lists]);
    const line = new Set();
    for (let at = one; at; at = resources.get(at.parent)) {
      expect(line.has(at), `${at.key} lies under itself`).toBe(false);
      line.add(at);
    }
    need(resources, [one.parent]);
  }
  for (const { id, parameters, body } of api.operations) {
    const { resource, listing, ids } = operations.get(id);
    const keys = new Set([...parameters.map(({ key }) => key), body?.key]);
    need(resources, [resource, listing?.rowResource]);
    need(keys, [listing?.paging?.argument?.[0], ...ids.map(({ argument }) => argument[0])]);
    for (const { suppliers } of ids)
      need(
        operations,
        suppliers.map(({ operation }) => operation),
      );
  }
  expect(missing).toEqual([]);
}

test("any paths give whole links", async () => {
  const word = fc.constantFrom(..."users user v1 search list me a.get {} {} {}.json {}:stop constructor 書".split(" "));
  const path = fc
    .array(word, { maxLength: 5 })
    .map((words) => `/${words.map((one, at) => one.replace("{}", `{p${at}}`)).join("/")}`);
  const operation = fc.constantFrom({}, ROWS, gives(ROW), gives(ref("Loop")), bodyOf(object({ user_id: TEXT })));
  const item = fc.dictionary(fc.constantFrom("get", "post", "put", "delete"), operation);
  const components = { schemas: { Loop: list(ref("Loop")) } };
  const property = fc.asyncProperty(fc.dictionary(path, item), async (paths) => {
    const api = await read({ paths: { "/ping": { get: {} }, ...paths }, components });
    expectWhole(api, await linksOf(api));
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test("GitHub's issues can be listed, opened and assigned", async () => {
  const api = await readPath(githubDocument());
  const links = await linksOf(api);
  expectWhole(api, links);
  expect(links.resources.get("/repos/{}/{}/issues")).toMatchObject({
    parent: "/repos",
    id: [{ argument: ["issue_number"], field: ["number"] }],
    operations: { list: "issues/list-for-repo", read: "issues/get", create: "issues/create", update: "issues/update" },
    lists: expect.arrayContaining(["issues/list-comments"]),
  });
  expect(links.ids("issues/create")).toMatchObject({
    owner: expect.arrayContaining(["search/repos > items.owner.login"]),
    assignees: ["issues/list-assignees > login"],
    milestone: ["issues/list-milestones > number"],
  });
  expect(links.ids("repos/get-commit").ref).toEqual(["repos/list-commits > sha"]);
});

test.skipIf(!corpusDir).each(["openai.yaml", "readme-petstore.yaml", "readme-schema-circular.yaml", "oai-uspto.yaml"])(
  "%s gives whole links",
  async (name) => {
    const api = await readPath(join(corpusDir as string, "openapi", name));
    expectWhole(api, await linksOf(api));
  },
);
