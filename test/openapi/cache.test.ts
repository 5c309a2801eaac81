import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { cli } from "../support/cli.js";
import { corpusDir, folder, repoRoot } from "../support/files.js";
import { post, serve } from "../support/serve.js";
import { read, wire } from "./support.js";

const { api } = await wire();
/** Makes a document large enough to be cached. */
const PADDING = "\n".repeat(140_000);

const DOCUMENT = `openapi: 3.0.3
info: { title: Café }
servers: [{ url: "${api.url}/v1" }]
components:
  securitySchemes:
    key: { type: apiKey, in: query, name: key }
paths:
  /books/{id}:
    get:
      operationId: getBook
      summary: First
      x-gptserve: { readOnyl: true }
      security: [{ key: [] }]
      parameters:
        - { name: id, in: path, schema: &id { type: integer, maximum: .inf } }
        - { name: tenant, in: query, schema: *id }
        - { name: api_key, in: header, schema: { type: string } }
    put:
      operationId: putBook
      requestBody: { content: { application/xml: { schema: { $ref: "parts/book.yaml" } } } }
    delete:
      parameters: [{ $ref: "#/nowhere" }]
${PADDING}`;
const BOOK = "xml: { name: book }\nproperties: { title: { type: string }, next: { $ref: book.yaml } }\n";

function project(files = {}) {
  const dir = folder({ "api.yaml": DOCUMENT, "parts/book.yaml": BOOK, ...files });
  const cache = join(folder(), "openapi");
  const entries = () => (existsSync(cache) ? readdirSync(cache).map((name) => join(cache, name)) : []);
  return {
    dir,
    cache,
    entries,
    /** A start that does not use an entry replaces its file. */
    inodes: () => entries().map((path) => statSync(path).ino),
    start: (...args: string[]) => observe(dir, ["--cache-dir", join(cache, ".."), ...args]),
    edit: (name: string, from: string, to: string) =>
      writeFileSync(join(dir, name), readFileSync(join(dir, name), "utf8").replace(from, to)),
  };
}

/** A value for every argument, other than a file to download. */
function sample(schema, depth = 0) {
  if (schema.enum) return schema.enum[0];
  if (schema.anyOf && !schema.properties) return sample(schema.anyOf[0], depth);
  const type = [schema.type].flat()[0];
  if (type === "array") return [sample(schema.items ?? {}, depth + 1)];
  if (type !== "object" && !schema.properties) return { integer: 7, number: 7, boolean: true }[type] ?? "aGk=";
  const fields = Object.entries(schema.properties ?? {}).filter(
    ([name, field]) =>
      !JSON.stringify(field).includes("download_url") && (depth < 2 || schema.required?.includes(name)),
  );
  return Object.fromEntries(fields.map(([name, field]) => [name, sample(field, depth + 1)]));
}

/** All that a start shows: its problems, its list, and for each tool what a call sends and what a bad call is told. */
async function observe(cwd: string, args: string[], bin?: string) {
  const server = await serve(args, { cwd, bin });
  const problems = server.log().match(/^(?:warning|error).*/gm) ?? [];
  const ask = async (method: string, params = {}) => (await (await post(server.url, { method, params })).json()).result;
  const tools = (await ask("tools/list")).tools.filter(({ name }) => !name.startsWith("gptserve_"));
  const calls = {};
  for (const { name, inputSchema } of tools) {
    api.requests.length = 0;
    const { content } = await ask("tools/call", { name, arguments: sample(inputSchema) });
    const sent = api.requests.map(({ method, url, headers, text }) => {
      const boundary = /boundary=(.*)/.exec(headers["content-type"] ?? "")?.[1] ?? "BOUNDARY";
      return `${method} ${url} ${JSON.stringify(headers)} ${text}`.replaceAll(boundary, "BOUNDARY");
    });
    calls[name] = sent[0] ?? `refused: ${content[0].text}`;
  }
  await server.stop();
  return { problems, list: JSON.stringify(tools), calls };
}

const uncached = (dir: string, ...args: string[]) =>
  observe(dir, ["--cache-dir", join(folder({ file: "" }), "file"), ...args]);

test("a start from the cache shows what one without a cache does", async () => {
  const { dir, start, inodes } = project({ "api.yaml": Buffer.from(DOCUMENT, "latin1") });
  const plain = await uncached(dir, "api.yaml");
  expect(plain.problems.map((line) => /api.yaml:(\d+)/.exec(line)?.[1]).sort()).toEqual(["12", "2", "21", "9"]);
  expect(plain.calls.getBook).toContain("GET /v1/books/7?tenant=7 ");
  expect(plain.calls.putBook).toContain("<book><title>aGk=</title>");
  expect(await start("api.yaml")).toEqual(plain);
  const written = inodes();
  expect(written).toHaveLength(1);
  expect(await start("api.yaml")).toEqual(plain);
  expect(inodes()).toEqual(written);
});

test.skipIf(!corpusDir)("so does the corpus", { timeout: 300_000 }, async () => {
  const { dir, start, inodes } = project();
  cpSync(join(corpusDir as string, "openapi"), dir, { recursive: true });
  const documents = [
    ...readdirSync(dir).filter((name) => name.includes(".")),
    "oai-petstore-separate/spec/swagger.yaml",
  ];
  for (const name of documents) writeFileSync(join(dir, name), PADDING, { flag: "a" });
  const args = [...documents, "--base-url", api.url];
  const plain = await uncached(dir, ...args);
  expect(Object.values(plain.calls).filter((call) => !call.startsWith("refused")).length).toBeGreaterThan(450);
  expect(await start(...args)).toEqual(plain);
  const written = inodes();
  expect(written).toHaveLength(documents.length);
  expect(await start(...args)).toEqual(plain);
  expect(inodes()).toEqual(written);
});

test("an edit is seen, also of a file that is referred to, and when size and time stay the same", async () => {
  const { dir, start, edit, entries } = project();
  const freeze = () => ["api.yaml", "parts/book.yaml"].map((name) => utimesSync(join(dir, name), 1000, 1000));
  freeze();
  await start("api.yaml");
  edit("api.yaml", "First", "Other");
  freeze();
  expect((await start("api.yaml")).list).toContain('"title":"Other"');
  edit("parts/book.yaml", "name: book", "name: tome");
  freeze();
  expect((await start("api.yaml")).calls.putBook).toContain("<tome>");
  expect(entries()).toHaveLength(1);
});

test("a file that goes missing is reported, and is read when it is back", async () => {
  const { dir, start } = project();
  const whole = await start("api.yaml");
  rmSync(join(dir, "parts/book.yaml"));
  expect((await start("api.yaml")).problems.join()).toMatch(/cannot read .*book.yaml/);
  writeFileSync(join(dir, "parts/book.yaml"), BOOK);
  expect(await start("api.yaml")).toEqual(whole);
});

test("settings apply to a cached document, and their values are not stored", async () => {
  const config = (secret: string) => `sources:
  - source: api.yaml
    headers: { X-Team: ${secret}-header }
    parameters: { tenant: ${secret}-parameter }
    auth: { key: { token: ${secret}-token } }
tools:
  getBook: { title: ${secret}-title }
`;
  const { dir, start, entries, inodes } = project();
  expect((await start("api.yaml")).list).toContain("tenant");
  writeFileSync(join(dir, "gptserve.yaml"), config("hunter2"));
  expect((await start()).list).not.toContain("tenant");
  const written = inodes();
  writeFileSync(join(dir, "gptserve.yaml"), config("swordfish"));
  const { list, calls } = await start();
  expect(inodes()).toEqual(written);
  expect(list).toContain("swordfish-title");
  for (const part of ["header", "parameter", "token"]) expect(calls.getBook).toContain(`swordfish-${part}`);
  for (const path of entries())
    expect(readFileSync(path, "latin1").replaceAll("\0", "")).not.toMatch(/hunter2|swordfish/);
});

test("another limit or another build does not use the entry", async () => {
  const { dir, cache, start, entries } = project();
  const usual = await start("api.yaml");
  expect((await start("api.yaml", "--max-definition-bytes", "1200")).list).not.toBe(usual.list);
  expect(entries()).toHaveLength(2);

  const copy = folder();
  for (const name of ["package.json", "dist/bundle"])
    cpSync(join(repoRoot, name), join(copy, name), { recursive: true });
  symlinkSync(join(repoRoot, "node_modules"), join(copy, "node_modules"));
  for (const name of readdirSync(join(copy, "dist/bundle"))) {
    const path = join(copy, "dist/bundle", name);
    writeFileSync(
      path,
      readFileSync(path, "utf8").replace(/(["`])[\da-f]{64}\1,process.version/, '"new",process.version'),
    );
  }
  await observe(dir, ["api.yaml", "--cache-dir", join(cache, "..")], join(copy, "dist/bundle/gptserve.js"));
  expect(entries()).toHaveLength(3);
});

test("a damaged entry is replaced, and starts at the same time agree", async () => {
  const { dir, cache, start, entries } = project();
  const whole = await start("api.yaml");
  const [path] = entries();
  const good = readFileSync(path);
  const altered = Buffer.from(good.toString("latin1").replaceAll("First", "Worst"), "latin1");
  expect(altered.equals(good)).toBe(false);
  for (const damaged of [altered, good.subarray(0, good.length / 2), ""]) {
    writeFileSync(path, damaged);
    expect(await start("api.yaml")).toEqual(whole);
    expect(statSync(path).size).toBe(good.length);
  }
  rmSync(path);
  const check = () => cli(["check", "api.yaml", "--cache-dir", join(cache, "..")], { cwd: dir });
  const [first, ...others] = await Promise.all([check(), check(), check()]);
  expect(others).toEqual([first, first]);
  expect(entries()).toEqual([path]);
  expect(await start("api.yaml")).toEqual(whole);
});

test("the entries used longest ago are removed, and a small document gets none", async () => {
  const { cache, start, entries } = project({ "small.yaml": DOCUMENT.trim(), "other.yaml": DOCUMENT });
  await start("small.yaml");
  expect(entries()).toEqual([]);
  await start("api.yaml");
  const [used] = entries();
  utimesSync(used, 1, 1);
  for (let age = 0; age < 70; age++) {
    writeFileSync(join(cache, `old${age}`), "");
    utimesSync(join(cache, `old${age}`), 1000 - age, 1000 - age);
  }
  await start("api.yaml", "other.yaml");
  expect(entries()).toHaveLength(64);
  expect([used, join(cache, "old61"), join(cache, "old62")].map(existsSync)).toEqual([true, true, false]);
});

test("an operation's line is found whatever JSON lies before it", async () => {
  const awkward = fc.string({ unit: fc.constantFrom(...'{}[]":\\\n a') });
  const value = fc.oneof(fc.jsonValue(), fc.array(awkward), fc.constant(Array(2500).fill("]")));
  const lineIsRight = async (before, indent) => {
    const paths = {
      "/a": { get: { "x-data": [before] }, put: { "x-data": { post: before } }, post: { summary: "MARK" } },
    };
    const text = JSON.stringify({ openapi: "3.0.0", paths }, null, indent);
    const { operations } = await read(text);
    expect(operations[2].at().line).toBe(text.slice(0, text.lastIndexOf('"post"')).split("\n").length);
  };
  await fc.assert(fc.asyncProperty(value, fc.constantFrom(0, 1, 2), lineIsRight), { seed: 1 });
});
