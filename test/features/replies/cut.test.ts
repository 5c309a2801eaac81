import fc from "fast-check";
import { expect, test } from "vitest";
import { fakeModel } from "../../support/fake-model.js";
import { folder } from "../../support/files.js";
import { appTools, call as callTool, connect, serve } from "../../support/serve.js";
import { itemsOf, pagesAfter, query, rowsOf, scriptedApi } from "./support.js";

const BUDGET = 2000;
const api = await scriptedApi();
const paths = {
  "/rows": { get: { operationId: "list", parameters: [query("cursor")] } },
  // A filter meets an API's reply through sys.call, which adds these arguments.
  "/run": { get: { operationId: "run", parameters: [query("TOOL_CALL_ARGS"), query("TOOL_CALL_BODY")] } },
  "/few": { get: { operationId: "few", "x-gptserve": { fields: ["id", "text"] } } },
};
const model = await fakeModel(({ messages }) => {
  const results = messages
    .filter(({ role }) => role === "tool")
    .map(({ content }) => JSON.parse(content.split("\n")[0]));
  if (results.length === 0) return [{ name: "list" }];
  const more = results.at(-1).gptserve_more;
  if (more) return [{ name: "gptserve_result", arguments: more, id: `call_${more.offset}` }];
  return JSON.stringify({
    ids: results.flatMap(({ items }) => items.map(({ id }) => id)),
    more: results[0].gptserve_more,
  });
});
const cwd = folder({
  "api.json": api.document(paths),
  "tools.gpt": "Name: count\nTools: list from api.json\n\nCount the rows.",
  "filtered.gpt": [
    "Name: filtered\nTools: run from api.json\nOutput Filters: same\n\n#!sys.call run",
    'Name: same\nParam: output: o\n\n#!/bin/sh\nprintf %s "$OUTPUT"',
  ].join("\n\n---\n"),
  "plain.gpt": "Name: hello\n\n#!sys.echo hello",
});
const flags = ["--max-reply-bytes", String(BUDGET)];
const client = await connect(
  (await serve(["api.json", "tools.gpt", "filtered.gpt", ...flags], { cwd, env: model.env })).url,
);
const call = (name, args?) => callTool(client, name, args);

async function readAll(body, fields?: string[]) {
  api.answer(body);
  const first = await call("list");
  const pages = await pagesAfter(call, first, fields);
  for (const { content } of [first, ...pages]) expect(Buffer.byteLength(content[0].text)).toBeLessThanOrEqual(BUDGET);
  return { first, pages };
}

const text = fc.string({ unit: "binary", maxLength: 150, size: "max" });

test("following the words reads every row once, and ends on the API's cursor", async () => {
  const wrappers = [
    { wrap: (rows) => rows, rowsIn: (body) => body.items, cursor: {} },
    { wrap: (data) => ({ next_cursor: "c", data }), rowsIn: (body) => body.data, cursor: { next_cursor: "c" } },
    {
      wrap: (hits) => ({ tags: ["a"], found: { hits }, metadata: { continue: "c" } }),
      rowsIn: (body) => body.found.hits,
      cursor: { metadata: { continue: "c" } },
    },
  ];
  const texts = fc.array(text, { minLength: 70, maxLength: 150 });
  const holds = fc.asyncProperty(texts, fc.constantFrom(...wrappers), fc.boolean(), async (texts, shape, projects) => {
    const rows = texts.map((text, id) => ({ id, text, tags: [id] }));
    const { first, pages } = await readAll(shape.wrap(rows), projects ? ["id"] : undefined);
    const shown = shape.rowsIn(first.structuredContent);
    expect(shown).toEqual(rows.slice(0, shown.length));
    expect(itemsOf(pages)).toEqual(rows.slice(shown.length).map((row) => (projects ? { id: row.id } : row)));
    expect(pages.at(-1).structuredContent).toMatchObject(shape.cursor);
    for (const page of pages.slice(0, -1)) expect(page.text).not.toMatch(/"(?:next_cursor|continue)":/);
  });
  await fc.assert(holds, { seed: 1, numRuns: 20 });
});

/** Puts each page's items where its `gptserve_part` says. */
function rebuild({ gptserve_more: _more, gptserve_truncated: _note, ...shown }, pages) {
  const root = { $: shown };
  for (const { items, gptserve_part: part } of pages.map((page) => page.structuredContent)) {
    if (!part) continue;
    const steps = part.path.split(/[.[\]]+/).filter(Boolean);
    const key = steps.pop();
    const parent = steps.reduce((value, step) => value[step], root);
    if (part.unit === "fields") Object.assign(parent[key], ...items);
    else if (part.unit === "characters") parent[key] = parent[key].slice(0, part.from) + items.join("");
    else {
      expect(parent[key]).toHaveLength(part.from);
      parent[key].push(...items);
    }
  }
  return root.$;
}

test("any JSON can be put together again from its pages", async () => {
  const key = fc.stringMatching(/^k[a-z]{1,6}$/);
  const leaf = fc.oneof(
    fc.integer(),
    fc.constant(null),
    text,
    text.map((part) => part.repeat(12)),
  );
  const above = (child, most: number) =>
    fc.oneof(
      leaf,
      fc.array(child, { maxLength: most, size: "max" }),
      fc.dictionary(key, child, { maxKeys: most, size: "max", noNullPrototype: true }),
    );
  const values = fc.dictionary(key, above(above(leaf, 12), 4), { minKeys: 1, maxKeys: 3, noNullPrototype: true });
  let cut = 0;
  const holds = fc.asyncProperty(values, async (value) => {
    const { first, pages } = await readAll(value);
    if (pages.length > 0) cut++;
    expect(rebuild(first.structuredContent, pages)).toEqual(value);
  });
  await fc.assert(holds, { seed: 1, numRuns: 30, endOnFailure: true });
  expect(cut).toBeGreaterThan(15);
});

test("text is read on in whole lines", async () => {
  const csv = Array.from({ length: 900 }, (_, row) => `${row},"é"\n`).join("");
  const { first, pages } = await readAll(csv);
  const pieces = [first.text.slice(0, first.text.indexOf("\n\n[This reply")), ...itemsOf(pages)];
  expect(pieces.join("")).toBe(csv);
  expect(pieces.filter((piece) => !piece.endsWith("\n"))).toEqual([]);
});

test("the Link header's next page is given again after the last row", async () => {
  api.answer(rowsOf(40), { link: '</rows?cursor=c2>; rel="next"' });
  const first = await call("list");
  expect(first.structuredContent.gptserve_truncated).toMatch(/gptserve_result.*Only then/);
  const pages = await pagesAfter(call, first);
  const next = pages.map((page) => page.structuredContent.gptserve_reply?.next);
  expect(next).toEqual([...Array(pages.length - 1), { cursor: "c2" }]);
});

test("fields reach the rows already shown, and a wrong field, offset or id is explained", async () => {
  const { first } = await readAll({ rows: rowsOf(40) });
  const { id } = first.structuredContent.gptserve_more;
  const read = (args) => call("gptserve_result", { id, ...args });
  const logins = rowsOf(40).map(({ owner: { login } }) => ({ owner: { login } }));
  for (const field of ["owner.login", "rows[].owner.login"]) {
    expect((await read({ fields: [field] })).structuredContent.items).toEqual(logins);
  }
  expect((await read({ fields: ["name"] })).text).toContain("The first has: id, text, owner.");
  expect((await read({ fields: ["id", "ownr.login"] })).text).toContain('The nearest is \\"owner.login\\"');
  expect((await read({ fields: ["id", "rows.owner.login"] })).text).not.toContain("No field");
  expect(await read({ offset: 41 })).toMatchObject({ isError: true, text: expect.stringContaining("at most 40") });
  expect(await read({ id: "../x" })).toMatchObject({ isError: true, text: expect.stringContaining("no such reply") });
});

test("the owner's fields bind a kept reply", async () => {
  api.answer(rowsOf(40));
  const first = await call("few");
  const pages = await pagesAfter(call, first, ["id", "owner.pay"]);
  expect([...first.structuredContent.items, ...itemsOf(pages)].map(({ id }) => id)).toEqual([...Array(40).keys()]);
  expect(JSON.stringify([first, pages, await pagesAfter(call, first)])).not.toMatch(/pay\\*":/);
});

test("what an output filter has not seen is not offered", async () => {
  api.answer(rowsOf(40), { "x-total-count": "40" });
  const result = await call("filtered");
  expect(result.text).toContain("gptserve_truncated");
  expect(JSON.stringify(result)).not.toMatch(/gptserve_more|gptserve_reply/);
});

test("a prompt tool's own model reads on, and its reply is not open to the host", async () => {
  api.answer(rowsOf(40), { "x-total-count": "40" });
  const { ids, more } = (await call("count")).structuredContent;
  expect(ids).toEqual([...Array(40).keys()]);
  expect(model.requests[0].tools.map((tool) => tool.function.name)).toEqual(["list"]);
  expect(model.requests[1].messages.at(-1).content).toMatch(/\n\{"gptserve_reply":\{"total":40\}\}$/);
  expect((await call("gptserve_result", more)).text).toContain("no such reply");
});

test("search mode keeps the reply after its fields, with the headers", async () => {
  const search = await connect(
    (await serve(["api.json", "--openapi-mode", "search", ...flags], { cwd })).url,
    "modern",
  );
  const call = (name, args) => callTool(search, name, args);
  api.answer(rowsOf(400), { "x-total-count": "400" });
  const first = await call("gptserve_read_operation", { operation: "list", fields: ["id"] });
  expect(first.structuredContent.gptserve_reply).toEqual({ total: 400 });
  expect(itemsOf([first, ...(await pagesAfter(call, first))])).toEqual(rowsOf(400).map(({ id }) => ({ id })));
});

test("a server without an API does not list gptserve_result", async () => {
  const plain = await connect((await serve(["plain.gpt"], { cwd })).url);
  expect((await plain.listTools()).tools).toEqual(await appTools(plain));
  expect((await client.listTools()).tools.map(({ name }) => name)).toContain("gptserve_result");
});
