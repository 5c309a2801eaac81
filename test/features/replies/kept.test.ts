import { randomBytes } from "node:crypto";
import { afterAll, describe, expect, test } from "vitest";
import { eventually } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { fakeIssuer } from "../../support/issuer.js";
import { sharedPostgres } from "../../support/postgres.js";
import { call, connect, post, serve } from "../../support/serve.js";
import { itemsOf, pagesAfter, rowsOf, scriptedApi } from "./support.js";

const [api, issuer, postgres] = await Promise.all([scriptedApi(), fakeIssuer(), sharedPostgres()]);
afterAll(issuer.close);
const cwd = folder({
  "api.json": api.document({
    "/rows": { get: { operationId: "list" } },
    "/pay": { get: { operationId: "pay", "x-gptserve": { scopes: ["pay"] } } },
    "/draw": { get: { operationId: "draw", "x-gptserve": { expose: "app" } } },
  }),
});
const LIMITS = ["--max-reply-bytes", "2000", "--max-inline-file-bytes", "1000", "--max-caller-kept-bytes", "40000"];
const NO_SUCH = { isError: true, content: [{ text: expect.stringContaining("no such reply") }] };

async function signedIn(server, sub: string, scope = "") {
  const authorization = `Bearer ${await issuer.token({ sub, scope, aud: server.url })}`;
  const send = async (method, params) => (await post(server.url, { method, params }, { authorization })).json();
  const call = async (name, args = {}) => (await send("tools/call", { name, arguments: args })).result;
  return { call, read: (uri) => send("resources/read", { uri }) };
}

describe.each([
  ["SQLite", [], 1],
  ["PostgreSQL, from another replica", ["--database-url", postgres.url], 2],
])("in %s", async (_, store, replicas) => {
  const start = () =>
    serve(["api.json", "--oauth-issuer", issuer.url, ...LIMITS, ...store], {
      cwd,
      env: { GPTSERVE_SECRET_KEY: "ab".repeat(32) },
    });
  const one = await start();
  const other = replicas > 1 ? await start() : one;
  const [ann, annLater, bob] = await Promise.all([
    signedIn(one, "ann"),
    signedIn(other, "ann"),
    signedIn(other, "bob"),
  ]);
  const moreOf = async (user, tool = "list") => (await user.call(tool)).structuredContent.gptserve_more;

  test("a cut reply is its caller's alone", async () => {
    const rows = rowsOf(60).map((row) => ({ ...row, odd: "\0\ud800" }));
    api.answer(rows);
    const first = await ann.call("list");
    expect(itemsOf([first, ...(await pagesAfter(annLater.call, first))])).toEqual(rows);
    expect(await bob.call("gptserve_result", first.structuredContent.gptserve_more)).toMatchObject(NO_SUCH);
  });

  test("it needs the scopes of the tool that gave it", async () => {
    api.answer(rowsOf(60));
    const paid = await signedIn(one, "ann", "pay");
    const more = await moreOf(paid, "pay");
    expect((await annLater.call("gptserve_result", more)).content[0].text).toContain("needs the scopes");
    expect((await paid.call("gptserve_result", more)).isError).toBeUndefined();
  });

  test("a busy caller loses their own oldest replies, and nobody else's", async () => {
    api.answer(rowsOf(100));
    const [bobs, oldest, second, newest] = [await moreOf(bob), await moreOf(ann), await moreOf(ann), await moreOf(ann)];
    expect(await annLater.call("gptserve_result", oldest)).toMatchObject(NO_SUCH);
    for (const more of [second, newest]) expect((await annLater.call("gptserve_result", more)).isError).toBeUndefined();
    expect((await bob.call("gptserve_result", bobs)).isError).toBeUndefined();
  });

  test("a reply too large to keep is cut, and promises nothing", async () => {
    api.answer(rowsOf(400));
    const { structuredContent } = await ann.call("list");
    expect(structuredContent.gptserve_more).toBeUndefined();
    expect(structuredContent.gptserve_truncated).toContain("narrow the request");
    await eventually(() => one.log().includes("--max-caller-kept-bytes"));
  });

  test("a large file is a link that only its caller reads, and a widget's tool gets the bytes", async () => {
    const bytes = randomBytes(5000);
    const blob = bytes.toString("base64");
    const mimeType = "application/pdf";
    api.answer(bytes, { "content-type": mimeType, "content-disposition": 'attachment; filename="../a b.pdf"' });
    const { content } = await ann.call("list");
    const { uri } = content[1];
    expect(content).toEqual([
      { type: "text", text: "[application/pdf, 4.9 KB]" },
      { type: "resource_link", uri, name: "a b.pdf", mimeType, size: 5000 },
    ]);
    expect((await annLater.read(uri)).result.contents).toEqual([{ uri, mimeType, blob }]);
    expect((await bob.read(uri)).error.message).toContain("not found");
    expect((await ann.call("draw")).content).toMatchObject([{ resource: { blob } }]);
  });
});

test("a kept reply expires", async () => {
  const client = await connect((await serve(["api.json", ...LIMITS, "--kept-reply-expiry", "1"], { cwd })).url);
  api.answer(rowsOf(60));
  const { gptserve_more: more } = (await call(client, "list")).structuredContent;
  await eventually(async () => (await call(client, "gptserve_result", more)).text.includes("no longer kept"));
});
