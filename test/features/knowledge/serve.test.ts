import { cpSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { excerptOf, rangesIn } from "../../../widgets/passages/marks.js";
import { launchBrowser } from "../../support/browser.js";
import { cli, eventually } from "../../support/cli.js";
import { folder, repoRoot } from "../../support/files.js";
import { inspect } from "../../support/inspector.js";
import { appTools, call, connect, type Served, serve } from "../../support/serve.js";
import { checkWidget } from "../../widgets/gallery-checks.js";

type Result = { id: string; title: string; url: string; text: string };

const page = (contents: number) =>
  `<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 200]/Contents ${contents} 0 R/Resources<</Font<</F 7 0 R>>>>>>`;
const stream = (text: string) =>
  `<</Length ${text.length + 29}>>stream\nBT /F 12 Tf 9 99 Td (${text}) Tj ET \nendstream`;
const PDF = `%PDF-1.4\n${[
  "<</Type/Catalog/Pages 2 0 R>>",
  "<</Type/Pages/Kids[3 0 R 4 0 R]/Count 2>>",
  page(5),
  page(6),
  stream("The first page of this manual is about saddles."),
  stream("Tighten the derailleur to five newton metres."),
  "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>",
]
  .map((body, index) => `${index + 1} 0 obj\n${body}\nendobj\n`)
  .join("")}trailer\n<</Root 1 0 R/Size 8>>\n%%EOF\n`;
const HTML = "<!doctype html><html><body><p>Zebra crossing</p><script>document.title = 'ran'</script></body></html>";
const TOOL = "Name: search\nDescription: Mine\n\n#!sys.echo\nmine\n";

let docs: string;
let dataDir: string;
let server: Served;
let client: Client;

async function search(query: string, through = client) {
  const { structuredContent, text } = await call(through, "search", { query });
  expect(structuredContent, text).toBeDefined();
  expect(JSON.parse(text)).toEqual(structuredContent);
  return (structuredContent as { results: Result[] }).results;
}
const best = async (query: string, through = client) => (await search(query, through))[0] as Result;

beforeAll(async () => {
  docs = folder({
    "manual.pdf": PDF,
    "deep/a page #1.html": HTML,
    "wide.txt": Buffer.from("\ufeffThe café serves crème brûlée.", "utf16le"),
    "old.html": Buffer.from('<html><meta charset="windows-1251"><p>Kiosk \xe4\xe0</p></html>', "latin1"),
    "markup.txt": "On leave days, type <b>bold</b> to shout.",
    "broken.pdf": "%PDF-1.4\nnothing more",
    ".env": "PASSWORD=swordfish",
  });
  cpSync(join(repoRoot, "examples/handbook"), docs, { recursive: true });
  symlinkSync(join(folder({ "private.txt": "swordfish" }), "private.txt"), join(docs, "link.txt"));
  dataDir = folder();
  server = await serve(["--knowledge", docs, "--data-dir", dataDir], { cwd: folder({ "notes.gpt": TOOL }) });
  client = await connect(server.url);
});

test("the first search waits for the folder, and only search and fetch are served", async () => {
  expect((await best("How many days of paid leave?")).text).toContain("28 days");
  const { tools } = await client.listTools();
  expect(tools.map((tool) => [tool.name, tool.annotations?.readOnlyHint, tool.outputSchema?.type])).toEqual([
    ["search", true, "object"],
    ["fetch", true, "object"],
  ]);
  await eventually(() => /broken\.pdf failed: \S+/.test(server.log()));
  expect(await search("swordfish")).toEqual([]);
});

test("Inspector calls search, then fetch, and the cited URL opens", async () => {
  const use = async (name: string, argument: string) =>
    (await inspect(server.url, "--method", "tools/call", "--tool-name", name, "--tool-arg", argument))
      .structuredContent;
  const [{ id, url }] = (await use("search", "query=derailleur")).results;
  const fetched = await use("fetch", `id=${id}`);
  expect(fetched).toMatchObject({ id, url, metadata: { filename: "manual.pdf", page: 2 } });
  expect(fetched.text).toMatch(/saddles[\s\S]*derailleur/);
  expect(JSON.stringify(fetched)).not.toContain(docs);
  expect(url).toMatch(/#page=2$/);
  const response = await fetch(url);
  expect(response.headers.get("content-type")).toBe("application/pdf");
  expect(response.headers.get("content-security-policy")).toBeNull();
  expect(await response.text()).toBe(PDF);
});

test("text opens as plain UTF-8, and only with its own signature", async () => {
  const [html, wide] = [await best("zebra"), await best("creme")];
  const response = await fetch(html.url);
  expect(response.headers.get("content-type")).toBe("text/plain; charset=utf-8");
  expect(response.headers.get("x-content-type-options")).toBe("nosniff");
  expect(await response.text()).toBe(HTML);
  expect(await (await fetch(wide.url)).text()).toBe("The café serves crème brûlée.");
  expect(await (await fetch((await best("kiosk")).url)).text()).toContain("Kiosk да");
  const [path] = html.url.split("?");
  for (const query of ["", new URL(wide.url).search]) expect((await fetch(`${path}${query}`)).status).toBe(404);
  for (const id of ["", "other/1", `${html.id.split("/")[0]}/nothing`]) {
    expect((await call(client, "fetch", { id })).text).toContain("no passage with this id");
  }
});

test("changed, damaged and deleted files stop being returned", async () => {
  const file = join(docs, "deep/news.txt");
  const finds = (word: string, count: number) => eventually(async () => (await search(word)).length === count);
  writeFileSync(file, "An aardvark visited.");
  await finds("aardvark", 1);
  const { url } = await best("aardvark");
  writeFileSync(file, "A pangolin visited.");
  await finds("pangolin", 1);
  expect(await search("aardvark")).toEqual([]);
  expect((await best("pangolin")).url).toBe(url);
  writeFileSync(file, "%PDF-1.4\ncut short");
  await finds("pangolin", 0);
  writeFileSync(file, "A wombat visited.");
  await finds("wombat", 1);
  rmSync(file);
  await finds("wombat", 0);
  expect((await fetch(url)).status).toBe(404);
});

test("a dataset is served by name under a public URL, and a user's search yields", async () => {
  const local = await best("zebra");
  const tools = folder({ "notes.gpt": TOOL });
  const flags = ["--data-dir", dataDir, "--public-url", "https://docs.example"];
  const other = await serve([tools, "--knowledge", local.id.split("/")[0] as string, ...flags]);
  const through = await connect(other.url);
  expect((await appTools(through)).map(({ name }) => name).sort()).toEqual(["fetch", "notes_search", "search"]);
  const { pathname, search: query } = new URL(local.url);
  expect((await best("zebra", through)).url).toBe(`https://docs.example${pathname}${query}`);
  expect(await (await fetch(new URL(pathname + query, other.url))).text()).toBe(HTML);
  await other.stop();
});

test.each([
  ["nowhere", /"nowhere" is neither a folder nor a dataset/],
  ["./nowhere", /nowhere.*no such folder/],
])("--knowledge %s stops the start", async (name, message) => {
  const { code, stderr } = await cli(["serve", "--port", "0", "--knowledge", name, "--data-dir", dataDir]);
  expect(stderr).toMatch(message);
  expect(code).not.toBe(0);
});

test("the widget marks matches, and shows markup as text", async () => {
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  await checkWidget(browser, {
    client,
    tool: "search",
    input: { query: "days of leave" },
    async ready(frame) {
      await frame
        .locator("mark", { hasText: /^leave$/ })
        .first()
        .waitFor();
      await frame.getByText("<b>bold</b>").waitFor();
      expect(await frame.getByRole("link").first().getAttribute("href")).toContain("/sources/");
    },
  });
}, 120_000);

test("without ranges the query's words are marked, and an excerpt holds them", () => {
  const text = `${"filler ".repeat(100)}Café (open)`;
  const ranges = rangesIn(text, undefined, "cafe (");
  expect(ranges).toEqual([[700, 704]]);
  expect(text.slice(...excerptOf(text, ranges, 40)).trim()).toMatch(/^(filler )+Café \(open\)$/);
});
