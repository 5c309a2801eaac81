import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { applyOverlays } from "../../server/openapi/overlay-actions.js";
import { cli, eventually } from "../support/cli.js";
import { folder } from "../support/files.js";
import { mockApi } from "../support/mock-api.js";
import { appTools, connect, serve } from "../support/serve.js";

const DOCUMENT = `openapi: 3.0.3
info: { title: Shop }
paths:
  /things:
    get: { operationId: list, summary: Lists }
    delete: { operationId: wipe, summary: Wipes }
`;
const overlay = (name: string, head = "") => `overlay: 1.0.0
info: { title: Names, version: "1" }
${head}
actions:
  - target: $.paths['/things'].get
    update: { operationId: ${name} }
  - target: $.paths.*.delete
    remove: true
`;
const EXTENDS = "extends: api.yaml";
const listed = (...overlays: string[]) => `sources:\n  api.yaml: { overlays: ${JSON.stringify(overlays)} }\n`;
const namesAt = async (url: string) => (await appTools(await connect(url))).map(({ name }) => name).join();

async function served(cwd: string, ...args: string[]) {
  const server = await serve(args, { cwd });
  const names = await namesAt(server.url);
  await server.stop();
  return [names, ...(server.log().match(/^(?:warning|error).*/gm) ?? [])].join("\n");
}

describe("actions", () => {
  const apply = (document, ...actions) =>
    applyOverlays(document, [{ location: "o.json", text: JSON.stringify({ overlay: "1.1.0", actions }, null, 1) }]);

  test.each([
    [{ target: "$.a", update: { b: { d: 2 }, e: [3] } }, { a: { b: { c: 1, d: 2 }, e: [1, 2, 3] } }],
    [{ target: "$.a.e", update: 3 }, { a: { b: { c: 1 }, e: [1, 2, 3] } }],
    [{ target: "$.a.b.c", update: "x" }, { a: { b: { c: "x" }, e: [1, 2] } }],
    [{ target: "$.a.e[?@ > 0]", remove: true }, { a: { b: { c: 1 }, e: [] } }],
    [{ target: "$.a", copy: "$.a.b" }, { a: { b: { c: 1 }, e: [1, 2], c: 1 } }],
  ])("%j", async (action, root) => {
    const result = await apply({ a: { b: { c: 1 }, e: [1, 2] } }, action);
    expect([result.root, result.problems]).toEqual([root, []]);
  });

  test("a removal takes exactly the items that match", () =>
    fc.assert(
      fc.asyncProperty(fc.array(fc.nat(9), { maxLength: 25, size: "max" }), fc.nat(9), async (list, least) => {
        const { root } = await apply({ list }, { target: `$.list[?@ >= ${least}]`, remove: true });
        expect(root.list).toEqual(list.filter((item) => item < least));
      }),
      { seed: 1 },
    ));

  test("a change does not follow a YAML alias, or reach a prototype", async () => {
    const shared = { x: 1 };
    const update = JSON.parse('{"x": 2, "__proto__": {"polluted": true}}');
    const { root } = await apply({ a: shared, b: shared }, { target: "$.a", update });
    expect([root.a.x, root.b.x, root.a.polluted, {}.polluted]).toEqual([2, 1, undefined, undefined]);
  });

  test("a target that matches nothing is a warning with the nearest name", async () => {
    const { problems } = await apply({ paths: { "/things": {} } }, { target: "$.paths['/thing'].get", remove: true });
    expect(problems).toMatchObject([{ at: { line: 5 }, fix: expect.stringContaining('"/things"') }]);
  });

  test.each([
    [{ update: {} }, /no "target"/],
    [{ target: "$.a[", remove: true }, /JSONPath/],
    [{ target: "$.a", update: "text" }, /cannot be merged/],
    [{ target: "$.a", copy: "$.none" }, /matches no values/],
    [{ target: "$", remove: true }, /whole document/],
  ])("%j is an error", (action, reason) => expect(apply({ a: {} }, action)).rejects.toThrow(reason));

  test("copies cannot grow a document without end", () =>
    expect(apply({ a: [1] }, ...Array(40).fill({ target: "$.a", copy: "$.a" }))).rejects.toThrow(/add over/));
});

test("an overlay with `extends` stands for its document, also in a folder with both", async () => {
  const cwd = folder({ "api.yaml": DOCUMENT, "names.yaml": overlay("things", EXTENDS) });
  expect(await served(cwd, "names.yaml")).toBe("things");
  expect(await served(cwd, ".")).toBe("things");
});

test("a source's overlays apply in order, and the cache notices a change to one", async () => {
  const cwd = folder({
    "api.yaml": DOCUMENT + "\n".repeat(140_000),
    "a.yaml": overlay("first"),
    "b.yaml": overlay("second").replace(/ {2}- target: \$.paths.\*[^$]*/, ""),
    "gptserve.yaml": listed("a.yaml", "b.yaml"),
  });
  const start = () => served(cwd, "--cache-dir", "cache");
  expect([await start(), await start()]).toEqual(["second", "second"]);
  writeFileSync(join(cwd, "b.yaml"), readFileSync(join(cwd, "b.yaml"), "utf8").replace("second", "latest"));
  expect(await start()).toBe("latest");
  writeFileSync(join(cwd, "gptserve.yaml"), listed());
  expect(await start()).toBe("list,wipe");
});

test.each([
  ["broken", { "o.yaml": `${overlay("things", EXTENDS)}  - [` }, /o\.yaml:\d+/],
  ["missing", { "gptserve.yaml": listed("o.yaml") }, /no overlay "o\.yaml"/],
])("a document is not served without its %s overlay", async (_, files, reason) => {
  const { code, stdout } = await cli(["check", "."], { cwd: folder({ "api.yaml": DOCUMENT, ...files }) });
  expect(code).toBe(1);
  expect(stdout).toMatch(reason);
  expect(stdout).toContain("no-tools");
});

test("a remote overlay is pinned, and cannot lead to a local file", async () => {
  let text = overlay("first");
  const host = await mockApi((_, response) => response.end(text));
  onTestFinished(async () => void (await host.close()));
  const cwd = folder({ "api.yaml": DOCUMENT, "gptserve.yaml": listed(`${host.url}/o.yaml`) });
  expect(await served(cwd)).toBe("first");
  expect(readFileSync(join(cwd, "gptserve.lock"), "utf8")).toContain(`${host.url}/o.yaml`);
  text = overlay("second");
  expect(await served(cwd)).toBe("first");
  expect(await served(cwd, "--update")).toBe("second");
  text = overlay("third, parameters: [{ $ref: ./gptserve.yaml }]");
  expect((await cli(["check", "--update"], { cwd })).stdout).toContain("a remote overlay cannot refer to the file");
});

test.each([
  ["listed", [], { "gptserve.yaml": listed("edits/o.yaml") }],
  ["a source", ["edits/o.yaml"], {}],
])("dev follows an overlay that is %s, and its document", async (_, args, files) => {
  const head = "extends: ../api.yaml";
  const cwd = folder({ "api.yaml": DOCUMENT, "edits/o.yaml": overlay("first", head), ...files });
  const server = await serve(args, { cwd, command: "dev" });
  writeFileSync(join(cwd, "edits/o.yaml"), overlay("second", head));
  await eventually(async () => (await namesAt(server.url)) === "second");
  writeFileSync(join(cwd, "api.yaml"), `${DOCUMENT}    post: { operationId: add }\n`);
  await eventually(async () => (await namesAt(server.url)) === "second,add");
  writeFileSync(join(cwd, "edits/o.yaml"), `${overlay("third", head)}  - [`);
  await eventually(() => server.log().includes("error: edits/o.yaml"));
  expect(await namesAt(server.url)).toBe("second,add");
});
