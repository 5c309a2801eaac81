import { describe, expect, test } from "vitest";
import { folder } from "../../support/files.js";
import { addUser, signIn } from "../../support/oauth.js";
import { call, connect, post, serve } from "../../support/serve.js";
import { body, brief, documentOf, gives, LIBRARY, list, NUMBER, object, ref, served, TEXT } from "./support.js";

const library = await served({ "api.json": LIBRARY });
const ALL = ["", "listBooks", "getBook", "createBook", "replaceBook", "listAuthors", "getAuthor", "listReviews"];

/** All that these tools' descriptions say, as text. */
async function everything(app, tools = ALL) {
  return JSON.stringify(await Promise.all(tools.map((tool) => app.describe(tool).catch(() => null))));
}

describe("a list", () => {
  test("has the API's search, filters, sorting and total, and opens its rows", async () => {
    const screen = await library.screen("listBooks");
    expect(screen).toMatchObject({
      kind: "list",
      title: "Books",
      rows: ["data"],
      total: ["total"],
      titleField: ["title"],
      schema: { properties: { added: { format: "date" } } },
      search: { argument: ["q"] },
      sort: { schema: { enum: ["title", "year"] } },
      order: { argument: ["direction"] },
      filters: [
        { label: "Genre", schema: { type: "string", enum: ["crime", "verse"] } },
        { label: "Author ID", picker: { target: { tool: "listAuthors" } } },
        { label: "Branch" },
      ],
      create: { tool: "createBook", destructive: false, asks: "required" },
    });
    expect(brief(screen.open)).toBe("getBook(id=record.id)");
    expect(screen.open.bindings[0].type).toBe("string");
  });

  test.each([
    [
      "listBooks",
      { style: "page", argument: ["page"], first: 1, size: { argument: ["per_page"], default: 20, maximum: 50 } },
    ],
    ["listReviews", { style: "offset", argument: ["offset"], size: { argument: ["limit"] } }],
    ["listAuthors", { style: "cursor", argument: ["cursor"], next: { from: "reply", field: ["next_cursor"] } }],
    ["listAllReviews", { style: "link" }],
  ])("%s says how it pages", async (tool, paging) => {
    expect((await library.screen(tool)).paging).toEqual(paging);
  });

  test("takes a parent's id from its own arguments, or else from the row", async () => {
    const [nested, across] = [await library.screen("listReviews"), await library.screen("listAllReviews")];
    expect(nested.rows).toEqual(["items"]);
    expect(brief(nested.open)).toBe("getReview(book_id=argument.book_id, id=record.id)");
    expect(brief(across.open)).toBe("getReview(book_id=record.book_id, id=record.id)");
  });

  test("edits its rows where nothing reads one, but with PUT only if a row is whole", async () => {
    const { screen } = await served({
      "api.json": documentOf({
        "GET /tags listTags": gives(list(object({ id: NUMBER, name: TEXT }))),
        "PUT /tags/{id} replaceTag": body(object({ name: TEXT })),
        "GET /notes listNotes": gives(list(object({ id: NUMBER, name: TEXT }))),
        "PUT /notes/{id} replaceNote": body(object({ name: TEXT, text: TEXT })),
        "DELETE /notes/{id} deleteNote": {},
      }),
    });
    expect(brief((await screen("listTags")).row.edit)).toBe("replaceTag(id=record.id)");
    const { row } = await screen("listNotes");
    expect(brief(row.delete)).toBe("deleteNote(id=record.id)");
    expect(JSON.stringify(row)).not.toContain("replaceNote");
  });
});

describe("a record", () => {
  test("has Edit, Delete, actions, nested lists and links", async () => {
    const screen = await library.screen("getBook");
    expect([screen.edit, screen.delete, screen.list].map(brief)).toEqual([
      "replaceBook(id=argument.id)",
      "deleteBook(id=argument.id)",
      "listBooks()",
    ]);
    expect([screen.edit.destructive, screen.delete.destructive]).toEqual([false, true]);
    expect(Object.fromEntries(screen.actions.map((one) => [brief(one), one.destructive]))).toEqual({
      "withdrawBook(id=argument.id)": true,
      "isStarred(id=argument.id)": false,
      "starBook(id=argument.id)": true,
    });
    expect(screen.lists.map(brief)).toEqual(["listReviews(book_id=argument.id)"]);
    expect(screen.links.map(({ field, target }) => [field, brief(target)])).toEqual([
      [["author_id"], "getAuthor(id=record.author_id)"],
      [["sequel"], "getBook(id=record.sequel.id)"],
    ]);
  });

  test("shows a list that a filter narrows to it", async () => {
    expect((await library.screen("getAuthor")).lists.map(brief)).toEqual(["listBooks(author_id=record.id)"]);
  });

  test("with many lists carries only the first in its result", async () => {
    const lists = Array.from({ length: 11 }, (_, at) => [`GET /books/{id}/n${at}s list${at}`, gives(list(TEXT))]);
    const app = await served({
      "api.json": documentOf({ "GET /books/{id} getBook": {}, ...Object.fromEntries(lists) }),
    });
    expect(await app.carried("getBook", { id: "1" })).toMatchObject({ lists: { length: 8 }, more: 3 });
    expect((await app.screen("getBook")).lists).toHaveLength(11);
  });
});

test.each([
  ["createBook", "create", "getBook(id=record.id)", "listBooks()"],
  [
    "updateReview",
    "update",
    "getReview(book_id=argument.book_id, id=argument.id)",
    "listReviews(book_id=argument.book_id)",
  ],
  ["deleteBook", "delete", undefined, "listBooks()"],
  ["withdrawBook", "action", "getBook(id=argument.id)", "listBooks()"],
  ["ping", "action", undefined, undefined],
])("the outcome of %s says where to go next", async (tool, effect, open, back) => {
  const screen = await library.screen(tool);
  expect([screen.kind, screen.effect, brief(screen.open), brief(screen.list)]).toEqual(["outcome", effect, open, back]);
});

test("the home screen has the resources under no other, and the tools of none", async () => {
  const { title, resources, actions } = await library.screen();
  expect(title).toBe("Library");
  expect(resources.map(({ label }) => label).sort()).toEqual(["Authors", "Books", "Reviews"]);
  expect(resources[0]).toMatchObject({ label: "Books", create: { tool: "createBook" }, search: { search: ["q"] } });
  expect(actions.map(brief).sort()).toEqual(["createShelf()", "ping()"]);
});

describe("a form", () => {
  test("has a schema that stands alone, and pickers that only read", async () => {
    const form = await library.form("createBook");
    const { id, sequel } = form.schema.properties[form.body].properties;
    expect(id).toEqual({ type: "integer", readOnly: true });
    // A book's sequel is a book.
    expect(sequel).toEqual({ type: "object", $dynamicRef: `#${form.schema.properties[form.body].$dynamicAnchor}` });
    // Only creating one gives a shelf's id.
    expect(Object.keys(form.pickers)).not.toContain("requestBodyContent.shelf_id");
    expect(form.pickers).toMatchObject({
      "requestBodyContent.author_id": {
        target: expect.objectContaining({ tool: "listAuthors", readOnly: true }),
        rows: ["results"],
        value: ["id"],
        label: ["name"],
        search: ["search"],
      },
    });
  });

  test("says what to send", async () => {
    expect(await library.form("createBook")).toMatchObject({ sends: "values" });
    expect(await library.form("replaceBook")).toMatchObject({ sends: "whole" });
    expect(await library.form("updateReview")).toMatchObject({ sends: "changes", merges: true, wrapper: "review" });
  });

  test("merges allOf and nullable choices, marks files, and stays small where schemas multiply", async () => {
    const wide = (next) => object(Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`f${at}`, next])));
    const { form } = await served({
      "api.json": documentOf(
        {
          "POST /pets addPet": body({
            allOf: [ref("Named"), object({ size: { anyOf: [ref("Size"), { type: "null" }] } })],
          }),
          "POST /photos addPhoto": body(object({ photo: { type: "string", format: "binary" } }), "multipart/form-data"),
          "PATCH /pets/{id} patchPet": body(list(object({ op: TEXT, path: TEXT })), "application/json-patch+json"),
          "POST /trees addTree": body(ref("A")),
        },
        {
          Named: object({ name: { type: "string", title: "Called" } }, { required: ["name"] }),
          Size: { title: "SizeEnum", type: "string", enum: ["s", "l"] },
          ...{ A: wide(ref("B")), B: wide(ref("C")), C: wide(ref("D")), D: wide(TEXT) },
        },
      ),
    });
    expect((await form("addPet")).schema.properties.requestBodyContent).toEqual({
      type: "object",
      properties: {
        name: { type: "string", title: "Called" },
        size: { type: ["string", "null"], enum: ["s", "l", null] },
      },
      required: ["name"],
    });
    expect(await form("addPhoto")).toMatchObject({
      schema: { properties: { requestBodyContent: { properties: { photo: { format: "binary" } } } } },
      uploads: [{ argument: "photo", path: ["requestBodyContent", "photo"] }],
    });
    expect((await form("patchPet")).sends).toBe("json-patch");
    expect(JSON.stringify(await form("addTree")).length).toBeLessThan(20_000);
  });
});

describe("a result carries its screen", () => {
  test.each([
    ["a reply", { id: "7" }, undefined],
    ["the API's refusal", { id: "missing" }, true],
    ["a refusal of its arguments", {}, true],
  ])("with %s", async (_name, args, isError) => {
    const result = await call(library.client, "getBook", args);
    expect(result.isError).toBe(isError);
    expect(result._meta?.["gptserve/screen"]).toEqual(await library.screen("getBook"));
  });

  test("in search mode, where targets name the tool that calls them", async () => {
    const { carried, screen } = await served({ "api.json": LIBRARY }, "--openapi-mode", "search");
    expect(await carried("gptserve_read_operation", { operation: "getBook", arguments: { id: "7" } })).toMatchObject({
      self: { tool: "getBook", via: "gptserve_read_operation" },
      delete: { tool: "deleteBook", via: "gptserve_write_operation" },
    });
    expect(await carried("gptserve_write_operation", { operation: "deleteBook" })).toMatchObject({ effect: "delete" });
    expect(await carried("gptserve_read_operation", { operation: "nothing" })).toBeUndefined();
    expect((await screen()).resources).toHaveLength(3);
  });

  test("as a run begins, and when it has ended", async () => {
    const { client } = await served({
      "api.json": LIBRARY,
      "gptserve.yaml": "tools: { getBook: { background: true } }",
    });
    const begun = await call(client, "getBook", { id: "7" });
    const { runId } = begun.structuredContent as { runId: string };
    const ended = await call(client, "gptserve_run_status", { runId, waitSeconds: 30 });
    const carrying = { "gptserve/screen": { kind: "record", title: "Book" } };
    expect(begun._meta).toMatchObject(carrying);
    expect(ended._meta).toMatchObject({ "gptserve/resultMeta": carrying });
  });

  test("under a table only its paging, and without the tool for screens", async () => {
    const { carried, client } = await served({ "api.json": LIBRARY }, "--default-widget", "table");
    const screen = await carried("listBooks");
    expect(screen).toMatchObject({ paging: { style: "page" }, total: ["total"] });
    expect(JSON.stringify(screen)).not.toContain("getBook");
    expect((await client.listTools()).tools.map(({ name }) => name)).not.toContain("gptserve_screen");
  });
});

describe("screens name only what a widget may call", () => {
  test("and the tool that gives them is not for the model", async () => {
    const { tools } = await library.client.listTools();
    expect(tools.find(({ name }) => name === "gptserve_screen")).toMatchObject({
      annotations: { readOnlyHint: true },
      _meta: { ui: { visibility: ["app"] } },
    });
    await expect(library.describe("getBok")).rejects.toThrow('Did you mean "getBook"?');
  });

  test.each([
    [["--read-only"], /createBook|replaceBook|deleteBook|withdrawBook/],
    [["--only", "*Book*"], /listAuthors|getAuthor|listReviews/],
    [["--openapi-mode", "search", "--except", "deleteBook"], /deleteBook/],
  ])("with %s", async (flags, gone) => {
    expect(await everything(library)).toMatch(gone);
    const said = await everything(await served({ "api.json": LIBRARY }, ...flags));
    expect(said).toContain("getBook");
    expect(said).not.toMatch(gone);
  });

  test("with expose, name, hide, defaults, fields and the owner's parameters", async () => {
    const settings = `
      sources: [{ source: api.json, parameters: { genre: top-secret } }]
      tools:
        deleteBook: { expose: model }
        listAuthors: { expose: model }
        withdrawBook: { expose: false }
        getAuthor: { name: showAuthor }
        listBooks: { hide: [branch, per_page], defaults: { branch: north-wing } }
        createBook: { hide: [requestBodyContent.price_code], defaults: { requestBodyContent.title: Untitled } }
        replaceBook: { hide: [requestBodyContent.price_code] }
        getBook: { fields: [id, title, author_id] }`;
    const app = await served({ "api.json": LIBRARY, "gptserve.yaml": settings });
    const said = await everything(app);
    expect(said).toContain("showAuthor");
    expect(said).not.toMatch(/deleteBook|listAuthors|withdrawBook|branch|north|per_page|price_code|genre|top-secret/);
    const record = await app.screen("getBook");
    expect(record.trimmed).toBe(true);
    expect(JSON.stringify(record)).not.toMatch(/replaceBook|added|sequel/);
    const fields = (await app.form("createBook")).schema.properties.requestBodyContent;
    expect(fields).toMatchObject({ properties: { title: { default: "Untitled" } }, additionalProperties: false });
    expect(fields.required).toBeUndefined();
    const forModel = await app.carried("listAuthors");
    expect(forModel).toMatchObject({ modelOnly: true, open: { tool: "showAuthor" } });
    expect(forModel).not.toHaveProperty("paging");
  });

  test("with scopes, for each caller", async () => {
    const cwd = folder({ "api.json": LIBRARY, "gptserve.yaml": "tools: { deleteBook: { scopes: admin } }" });
    const accounts = [await addUser(`${cwd}/data`, "ann"), await addUser(`${cwd}/data`, "bo", "--scopes", "other")];
    const flags = ["--default-widget", "app", "--auth", "oauth", "--data-dir", "data"];
    const server = await serve(["api.json", ...flags], { cwd });
    const [ann, bo] = await Promise.all(accounts.map((account) => signIn(server, account)));
    const ask = async (token, name, args) => {
      const request = { method: "tools/call", params: { name, arguments: args } };
      return (await (await post(server.url, request, { authorization: `Bearer ${token}` })).json()).result;
    };
    const book = async (token) => (await ask(token, "gptserve_screen", { tool: "getBook" })).structuredContent.screen;
    expect((await book(ann)).delete.tool).toBe("deleteBook");
    expect(await book(bo)).not.toHaveProperty("delete");
    expect((await ask(bo, "gptserve_screen", { tool: "deleteBook" })).content[0].text).toMatch(/sign-in.*admin/);
    const { _meta } = await ask(bo, "deleteBook", { id: "7" });
    expect(Object.keys(_meta["gptserve/screen"])).toEqual(["kind", "self", "title", "effect"]);
    expect(_meta).toHaveProperty("mcp/www_authenticate");
  });
});

test("an owner's own widget named app gets no screens", async () => {
  const cwd = folder({ "api.json": LIBRARY, "widgets/app.tsx": "export default () => <p>Mine</p>;" });
  const client = await connect((await serve(["api.json", "--default-widget", "app"], { cwd })).url);
  expect((await client.listTools()).tools.map(({ name }) => name)).not.toContain("gptserve_screen");
});
