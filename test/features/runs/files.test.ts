import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, describe, expect, it, vi } from "vitest";
import { createLogger, DEFAULT_LIMITS } from "../../../server/base/index.js";
import { RunFiles } from "../../../server/features/runs/files/files.js";
import { FileSync } from "../../../server/features/runs/files/sync.js";
import { Store } from "../../../server/store/index.js";
import { eventually } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { addUser, signIn } from "../../support/oauth.js";
import { sharedPostgres } from "../../support/postgres.js";
import { call, connect, ERAS, post, type Served, serve } from "../../support/serve.js";

const APP = `Name: make
Metadata: background: true
Context: briefing
Output Filters: polish

#!/bin/sh
cd "$GPTSCRIPT_WORKSPACE_DIR"
mkdir -p "a b"
printf 0123456789 > "a b/é#1.png"
printf '<script>1</script>' > page.html
printf '<svg/>' > drawing.svg
: > empty.txt
echo hidden > .hidden
ln -sf old.txt link.txt
head -c 2000 /dev/zero > big.bin
echo made

---
Name: briefing

#!/bin/sh
echo private-briefing

---
Name: polish

#!/bin/sh
echo private-filter >&2
echo polished

---
Name: shelf
Metadata: widget: table

#!/bin/sh
echo '[{"cover": "workspace:a b/é#1.png"}, {"cover": "workspace:old.txt"}, {"cover": "workspace:../x"}]'

---
Name: wait
Metadata: background: true

#!/bin/sh
sleep 60
`;

interface Status {
  runId: string;
  files: { path: string; uri: string; url: string; mimeType: string; size: number }[];
}

const source = folder({ "app.gpt": APP });
const eventsIn = (text: string) => [...text.matchAll(/^id: (.*)\ndata: (.*)$/gm)].map(([, id, data]) => ({ id, data }));

describe("a run's files and events", () => {
  const workspace = folder({ "old.txt": "from before" });
  const flags = [source, "--data-dir", folder(), "--workspace", workspace, "--auth", "link"];
  const limits = ["--max-run-file-bytes", "1000", "--max-caller-run-streams", "1"];
  let server: Served;
  let status: Status;
  let said: Awaited<ReturnType<typeof call>>;
  const file = (path: string) => status.files.find((entry) => entry.path === path) as Status["files"][number];
  const eventsUrl = (id = status.runId) => server.url.replace("/mcp/", `/runs/${id}/events/`);

  beforeAll(async () => {
    server = await serve([...flags, ...limits], { command: "dev" });
    const client = await connect(server.url);
    const { runId } = (await call(client, "make")).structuredContent as Status;
    said = await call(client, "gptserve_run_status", { runId, waitSeconds: 30 });
    status = said.structuredContent as Status;
  });

  it("lists the plain files that the run made, and names the limit that kept one out", () => {
    expect(status.files.map(({ path, size }) => [path, size])).toEqual([
      ["a b/é#1.png", 10],
      ["drawing.svg", 6],
      ["empty.txt", 0],
      ["page.html", 18],
    ]);
    expect(said.content).toContainEqual(expect.objectContaining({ type: "resource_link", uri: file("page.html").uri }));
    expect(said.text).toMatch(/"big.bin" is over the limit[\s\S]*--max-run-file-bytes/);
  });

  it.each(ERAS)("serves them as resources (%s)", async (era) => {
    const client = await connect(server.url, era);
    const { resources } = await client.listResources();
    expect(resources.map(({ uri }) => uri)).toEqual(expect.arrayContaining(status.files.map(({ uri }) => uri)));
    const read = async (path: string) => (await client.readResource({ uri: file(path).uri })).contents[0];
    expect(await read("a b/é#1.png")).toMatchObject({ mimeType: "image/png", blob: btoa("0123456789") });
    expect(await read("page.html")).toMatchObject({ text: "<script>1</script>" });
    expect(await read("empty.txt")).toMatchObject({ text: "" });
    for (const end of ["%", "%00"])
      await expect(client.readResource({ uri: file("page.html").uri + end })).rejects.toThrow(/not found/);
  });

  it("serves media to any origin, in ranges", async () => {
    const get = (range: string) => fetch(file("a b/é#1.png").url, { headers: { origin: "null", range } });
    const part = await get("bytes=2-4");
    expect([part.status, await part.text()]).toEqual([206, "234"]);
    expect(part.headers.get("content-range")).toBe("bytes 2-4/10");
    expect(part.headers.get("access-control-allow-origin")).toBe("*");
    expect(part.headers.get("content-disposition")).toBeNull();
    expect(await (await get("bytes=-3")).text()).toBe("789");
    expect((await get("bytes=10-")).status).toBe(416);
  });

  it.each(["page.html", "drawing.svg", "empty.txt"])("never lets %s act as our page", async (path) => {
    const { headers } = await fetch(file(path).url);
    expect(headers.get("content-disposition")).toMatch(/^attachment/);
    expect(headers.get("content-security-policy")).toMatch(/^sandbox;/);
    expect(headers.get("x-content-type-options")).toBe("nosniff");
  });

  it("refuses a changed URL, and logs no signature", async () => {
    const { url } = file("page.html");
    const changed = [url.replace("page.html", "empty.txt"), url.replace("expires=", "expires=9"), url.slice(0, -20)];
    for (const other of [...changed, url.replace(/\?.*/, "")]) expect((await fetch(other)).status).toBe(404);
    await eventually(() => server.log().includes("refused 404 GET /files/"));
    expect(server.log()).not.toContain(new URL(url).searchParams.get("signature")?.slice(0, 12));
  });

  it("streams the events without the text of contexts and filters, and resumes", async () => {
    const text = await (await fetch(eventsUrl())).text();
    const events = eventsIn(text);
    expect(text).toContain('"role":"context"');
    expect(text).not.toContain("private-");
    expect(JSON.parse(events.at(-1)?.data ?? "")).toMatchObject({ type: "end", status: "succeeded" });
    const resume = (id: string) => fetch(eventsUrl(), { headers: { "last-event-id": id } });
    expect(eventsIn(await (await resume(events[1]?.id ?? "")).text())).toEqual(events.slice(2));
    expect([(await resume("end")).status, (await resume("x")).status]).toEqual([204, 400]);
    expect((await fetch(`${server.origin}/runs/${status.runId}/events`)).status).toBe(404);
    const owners = await fetch(`${server.origin}/playground/runs/${status.runId}/events`);
    expect(await owners.text()).toContain("private-briefing");
  });

  it("caps streams, and lets the owner list and cancel", async () => {
    const { runId } = (await call(await connect(server.url), "wait")).structuredContent as Status;
    const stream = await fetch(eventsUrl(runId));
    expect((await fetch(eventsUrl(runId))).status).toBe(429);
    const { runs } = await (await fetch(`${server.origin}/playground/runs`)).json();
    expect(runs.map(({ id }: { id: string }) => id)).toEqual([runId, status.runId]);
    const cancelled = await post(`${server.origin}/playground/runs/${runId}/cancel`, {});
    expect(await cancelled.json()).toEqual({ cancelled: true });
    expect(await stream.text()).toContain('"type":"end","status":"cancelled"');
  });

  it("gives a widget's tool URLs for stored files, after a restart too", async () => {
    await server.stop();
    rmSync(join(workspace, "a b"), { recursive: true });
    server = await serve(flags);
    const { _meta } = await call(await connect(server.url), "shelf");
    const urls = _meta?.["gptserve/files"] as Record<string, string>;
    expect(Object.keys(urls)).toEqual(["workspace:a b/é#1.png"]);
    expect(await (await fetch(Object.values(urls)[0] ?? "")).text()).toBe("0123456789");
  });
});

it("treats another user's files and events as unknown", async () => {
  const dataDir = folder();
  const accounts = [await addUser(dataDir, "ada"), await addUser(dataDir, "bo")];
  const server = await serve([source, "--data-dir", dataDir, "--auth", "oauth"]);
  const tokens = await Promise.all(accounts.map((account) => signIn(server, account)));
  const [ada, bo] = tokens.map((token) => ({ authorization: `Bearer ${token}`, accept: "application/json" }));
  const ask = async (who: typeof ada, method: string, params = {}) =>
    (await post(server.url, { method, params }, who)).json();
  const use = async (who: typeof ada, name: string, args = {}) =>
    (await ask(who, "tools/call", { name, arguments: args })).result;
  const { runId } = (await use(ada, "make")).structuredContent;
  const { uri } = (await use(ada, "gptserve_run_status", { runId, waitSeconds: 30 })).structuredContent.files[0];
  expect((await ask(ada, "resources/read", { uri })).result.contents).toHaveLength(1);
  expect((await ask(bo, "resources/read", { uri })).error.message).toContain(`Resource not found: ${uri}`);
  expect(JSON.stringify(await ask(bo, "resources/list"))).not.toContain(uri);
  expect(JSON.stringify(await ask(ada, "resources/list"))).not.toContain(runId);
  expect((await use(bo, "shelf"))._meta["gptserve/files"]).toEqual({});
  const events = (headers: typeof ada, id: string) => fetch(`${server.origin}/runs/${id}/events`, { headers });
  expect(await (await events(ada, runId)).text()).toContain('"type":"end"');
  expect(await (await events(bo, runId)).text()).toBe(await (await events(bo, "run_unknown")).text());
});

describe.each(["sqlite", "postgres"])("stored copies (%s)", (engine) => {
  let store: Store;
  beforeAll(async () => {
    const databaseUrl = engine === "postgres" ? (await sharedPostgres()).url : undefined;
    store = new Store({ dataDir: folder(), databaseUrl });
    return () => store.close();
  });

  async function setUp(limits = {}) {
    const parts = { store, limits: { ...DEFAULT_LIMITS, ...limits }, log: createLogger(), privateDirs: [] };
    const id = `run_${crypto.randomUUID()}`;
    const machine = () => {
      const run = { id, createdAt: Date.now(), caller: { id, workspace: folder() } };
      const at = (path: string) => join(run.caller.workspace, path);
      return { sync: new FileSync(parts), run, at };
    };
    const [here, there] = [machine(), machine()];
    mkdirSync(here.at("book"));
    for (const name of ["one", "two"]) writeFileSync(here.at(`book/${name}.txt`), name);
    await here.sync.afterStep(here.run);
    return { id, here, there, files: new RunFiles(store, parts.limits) };
  }

  it("follow a run to another machine, and go when it expires", async () => {
    const { id, here, there, files } = await setUp();
    await there.sync.beforeRun(there.run);
    expect(readFileSync(there.at("book/one.txt"), "utf8")).toBe("one");
    rmSync(there.at("book/two.txt"));
    await there.sync.afterStep(there.run);
    await here.sync.beforeRun(here.run);
    expect(readdirSync(here.at("book"))).toEqual(["one.txt"]);
    expect((await files.ofRun(id)).files).toHaveLength(1);
    await here.sync.onSweep();
    expect((await files.ofRun(id)).files).toEqual([]);
    expect(existsSync(here.at("book/one.txt"))).toBe(true);
  });

  it.runIf(engine === "postgres")("reach every replica before a call, and do not join its later runs", async () => {
    const { here, there, files } = await setUp();
    await there.sync.beforeCall(there.run.caller);
    expect(readdirSync(there.at("book"))).toEqual(["one.txt", "two.txt"]);
    writeFileSync(here.at("book/one.txt"), "changed");
    rmSync(here.at("book/two.txt"));
    await here.sync.afterStep(here.run);
    await sleep(30);
    const later = { ...there.run, id: "run_later", createdAt: Date.now() };
    await there.sync.beforeCall(later.caller);
    expect(readdirSync(there.at("book"))).toEqual(["one.txt"]);
    expect(readFileSync(there.at("book/one.txt"), "utf8")).toBe("changed");
    await there.sync.afterStep(later);
    expect((await files.ofRun(later.id)).files).toEqual([]);
  });

  it("are never written through a link", async () => {
    const { there } = await setUp();
    const outside = folder();
    symlinkSync(outside, there.at("book"));
    await there.sync.beforeRun(there.run);
    expect(readdirSync(outside)).toEqual([]);
  });

  it.each([
    [{ maxRunFiles: 1 }, "--max-run-files"],
    [{ maxRunBytes: 5 }, "--max-run-bytes"],
    [{ maxWorkspaceEntries: 2 }, "--max-workspace-entries"],
  ])("stop at %o", async (limit, flag) => {
    const { id, files } = await setUp(limit);
    expect(await files.ofRun(id)).toMatchObject({ files: [{ size: 3 }], note: expect.stringContaining(flag) });
  });

  it("have URLs that expire", async () => {
    const { id, files } = await setUp();
    const [file] = (await files.ofRun(id)).files;
    if (!file) throw new Error("nothing was stored");
    const query = new URL(await files.urlOf(file, "http://localhost")).searchParams;
    const open = () =>
      files.bySignature(
        file.uri.split("/")[3] ?? "",
        file.path,
        `${query.get("expires")}`,
        `${query.get("signature")}`,
      );
    expect(await open()).toEqual(file);
    expect(`${await files.content(file, 1, 2)}`).toBe("ne");
    const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() + DEFAULT_LIMITS.fileUrlExpiry * 1000);
    expect(await open().finally(() => clock.mockRestore())).toBeUndefined();
  });
});
