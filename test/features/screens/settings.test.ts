import { describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { createServer, object as structured } from "../../../server/index.js";
import { cli, eventually } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { call, connect } from "../../support/serve.js";
import { body, brief, documentOf, gives, LIBRARY, list, NUMBER, object, served, TEXT, takes } from "./support.js";

describe("screens: corrects a guess", () => {
  test("of fields, paging and tools, by the resource's name", async () => {
    const settings = `
      screens:
        books:
          label: Catalogue
          id: price_code
          title: added
          columns: added, title
          hidden: [shelf_id]
          search: branch
          paging: { page: page, first: 0 }
          delete: false`;
    const { screen, server } = await served({ "api.json": LIBRARY, "gptserve.yaml": settings });
    const books = await screen("listBooks");
    expect(books).toMatchObject({
      title: "Catalogue",
      titleField: ["added"],
      columns: ["added", "title"],
      hidden: ["shelf_id"],
      search: { argument: ["branch"] },
      paging: { style: "page", first: 0 },
    });
    expect(brief(books.open)).toBe("getBook(id=record.price_code)");
    expect(await screen("getBook")).not.toHaveProperty("delete");
    expect(server.log()).not.toMatch(/screens/);
  });

  test("of which operations belong together", async () => {
    const ROW = object({ ref: TEXT, caption: TEXT });
    const document = documentOf({
      "POST /browse browse": { ...body(object({ from: NUMBER })), ...gives(object({ found: list(ROW), n: NUMBER })) },
      "GET /thing/{key} fetchThing": gives(ROW),
      "DELETE /thing/{key} dropThing": {},
      "POST /saving save": body(ROW),
      "GET /remarks remarks": { ...takes({ thing: TEXT }), ...gives(list(TEXT)) },
      "POST /polish polish": takes({ ref: TEXT }),
    });
    const settings = `
      screens:
        things:
          { list: browse, read: fetchThing, update: save, actions: [polish], lists: [remarks],
            id: ref, total: n, paging: { offset: requestBodyContent.from } }`;
    const { screen } = await served({ "api.json": document, "gptserve.yaml": settings });
    const things = await screen("browse");
    expect(things).toMatchObject({
      self: { readOnly: true },
      rows: ["found"],
      total: ["n"],
      paging: { style: "offset", argument: ["requestBodyContent", "from"] },
    });
    expect(brief(things.open)).toBe("fetchThing(key=record.ref)");
    const thing = await screen("fetchThing");
    expect([thing.edit, thing.delete, ...thing.actions, ...thing.lists].map(brief)).toEqual([
      "save(requestBodyContent.ref=argument.key)",
      "dropThing(key=argument.key)",
      "polish(ref=argument.key)",
      "remarks(thing=argument.key)",
    ]);
    expect((await screen()).resources.map(({ label }) => label)).toEqual(["Things"]);
  });
});

const gpt = (name: string, parameters: string[], more = "") =>
  `Name: ${name}\nDescription: d\n${parameters.map((one) => `Param: ${one}: d\n`).join("")}${more}\n#!sys.echo\n{"id":1}\n`;

test("gives .gpt tools the same screens", async () => {
  const tools = [
    gpt("allNotes", ["query", "page"]),
    gpt("oneNote", ["id"]),
    gpt("addNote", ["text", "folder_id"]),
    gpt("saveNote", ["id", "text"]),
    gpt("dropNote", ["note_id"]),
    gpt("allFolders", []),
    gpt("oneFolder", ["folder"], "Output Filters: shout\n"),
    gpt("saveFolder", ["folder", "name"]),
    gpt("shout", ["output"]),
    gpt("weather", ["city"]),
  ];
  const settings = `
    screens:
      notes: { list: allNotes, read: oneNote, create: addNote, update: saveNote, delete: dropNote, title: text }
      folders: { list: allFolders, read: oneFolder, replace: saveFolder }`;
  const { screen, form, carried } = await served({ "main.gpt": tools.join("\n---\n"), "gptserve.yaml": settings });
  const notes = await screen("allNotes");
  expect(notes).toMatchObject({ kind: "list", search: { argument: ["query"] }, paging: { style: "page" } });
  expect(brief(notes.open)).toBe("oneNote(id=record.id)");
  const note = await screen("oneNote");
  expect(await carried("oneNote", { id: "1" })).toEqual(note);
  expect([note.edit, note.delete].map(brief)).toEqual(["saveNote(id=argument.id)", "dropNote(note_id=argument.id)"]);
  expect(note.links.map(({ target }) => brief(target))).toContain("oneFolder(folder=record.folder_id)");
  expect((await form("addNote")).pickers.folder_id.target.tool).toBe("allFolders");
  expect((await form("saveNote")).sends).toBe("changes");
  const filtered = await screen("oneFolder");
  expect([filtered.trimmed, filtered.edit]).toEqual([true, undefined]);
  const home = await screen();
  expect([home.resources.map(({ label }) => label), home.actions.map(brief)]).toEqual([
    ["Notes", "Folders"],
    ["weather()"],
  ]);
});

test("is an option of createServer", async () => {
  const task = z.object({ key: z.string(), name: z.string() });
  const screens = { tasks: { list: "all", read: "one", id: "key" } };
  const server = createServer({ defaultWidget: "app", screens })
    .tool({ name: "all", outputSchema: z.object({ tasks: z.array(task) }) }, () => structured({ tasks: [] }))
    .tool({ name: "one", schema: z.object({ key: z.string() }) }, ({ key }) => structured({ key }));
  onTestFinished(() => server.close());
  const { _meta, structuredContent } = await call(await connect((await server.listen(0)).url), "all");
  expect(structuredContent).toEqual({ tasks: [] });
  expect(_meta?.["gptserve/screen"]).toMatchObject({
    rows: ["tasks"],
    titleField: ["name"],
    open: { tool: "one", bindings: [{ argument: ["key"], from: "record", path: ["key"] }] },
  });
});

describe("a mistake", () => {
  const WRONG = `defaultWidget: app
screens:
  books:
    colums: [title]
    read: getBok
    title: titel
    search: query
    paging: { pages: page }
    lists: [deleteBook]
    hidden: { a: b }
  autors: { title: name }
`;
  const EXPECTED = [
    [4, 'the key "colums"', '"columns"'],
    [5, 'names "getBok"', '"getBook"'],
    [6, 'names "titel"', '"title"'],
    [7, 'not an argument of "listBooks"', "The nearest name"],
    [8, 'the key "pages"', '"page"'],
    [8, '"paging" of', "one of page, offset and cursor"],
    [9, "may change something", "readOnly"],
    [10, '"hidden" of', "a list of names"],
    [11, "matches no kind of record", '"authors"'],
  ] as const;

  async function check(settings: string, ...flags: string[]) {
    const cwd = folder({ "api.json": LIBRARY, "gptserve.yaml": settings });
    const { stdout } = await cli(["check", "api.json", "--json", ...flags], { cwd });
    const findings = JSON.parse(stdout).findings.filter(({ code }) => code === "screen-invalid");
    return findings.sort((a, b) => a.line - b.line);
  }

  test("is a finding of check, with its line and the nearest name", async () => {
    expect(await check(WRONG)).toMatchObject(
      EXPECTED.map(([line, message, fix]) => ({
        line,
        message: expect.stringContaining(message),
        fix: expect.stringContaining(fix),
      })),
    );
  });

  test("is reported at start, and the rest still works", async () => {
    const { server, screen } = await served({ "api.json": LIBRARY, "gptserve.yaml": WRONG });
    await eventually(() => EXPECTED.every(([, message]) => server.log().includes(message)));
    expect((await screen("listBooks")).open.tool).toBe("getBook");
  });

  test("is not a tool that a flag leaves out, but is screens that nothing shows", async () => {
    const settings = "screens: { books: { list: listBooks, delete: deleteBook } }";
    expect(await check(settings, "--default-widget", "app", "--read-only")).toEqual([]);
    expect(await check(settings)).toMatchObject([{ fix: "Set defaultWidget: app." }]);
  });
});
