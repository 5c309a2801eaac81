import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mockApi, sendJson } from "../support/mock-api.js";
import { bodyOf, call, operationOf, read, wire } from "./support.js";

const { api, send } = await wire();
const color = (place: string, rest = {}, root = {}) =>
  operationOf({ parameters: [{ name: "color", in: place, ...rest }] }, root, place === "path" ? "/x/{color}" : "/x");
const VALUES = ["blue", ["blue", "black"], { R: 100, G: 200 }];

describe("styles", () => {
  test.each([
    ["path", "simple", false, ["/blue", "/blue,black", "/R,100,G,200"]],
    ["path", "simple", true, ["/blue", "/blue,black", "/R=100,G=200"]],
    ["path", "label", false, ["/.blue", "/.blue,black", "/.R,100,G,200"]],
    ["path", "label", true, ["/.blue", "/.blue.black", "/.R=100.G=200"]],
    ["path", "matrix", false, ["/;color=blue", "/;color=blue,black", "/;color=R,100,G,200"]],
    ["path", "matrix", true, ["/;color=blue", "/;color=blue;color=black", "/;R=100;G=200"]],
    ["query", "form", false, ["?color=blue", "?color=blue,black", "?color=R,100,G,200"]],
    ["query", undefined, undefined, ["?color=blue", "?color=blue&color=black", "?R=100&G=200"]],
    ["query", "spaceDelimited", false, ["?color=blue", "?color=blue%20black", "?color=R%20100%20G%20200"]],
    ["query", "pipeDelimited", false, ["?color=blue", "?color=blue%7Cblack", "?color=R%7C100%7CG%7C200"]],
    [
      "query",
      "deepObject",
      true,
      ["?color=blue", "?color%5B0%5D=blue&color%5B1%5D=black", "?color%5BR%5D=100&color%5BG%5D=200"],
    ],
    ["header", "simple", false, ["blue", "blue,black", "R,100,G,200"]],
    ["header", "simple", true, ["blue", "blue,black", "R=100,G=200"]],
    ["cookie", "form", false, ["color=blue", "color=blue,black", "color=R,100,G,200"]],
    ["cookie", "form", true, ["color=blue", "color=blue; color=black", "R=100; G=200"]],
  ])("%s %s explode=%s", async (place, style, explode, expected) => {
    const operation = color(place, { style, explode, schema: {} });
    const seen = [];
    for (const value of VALUES) {
      const { url, headers } = await send(operation, { color: value });
      seen.push(headers.color ?? headers.cookie ?? url.slice("/x".length));
    }
    expect(seen).toEqual(expected);
  });

  test.each([
    [undefined, "a,b"],
    ["ssv", "a%20b"],
    ["tsv", "a%09b"],
    ["pipes", "a%7Cb"],
    ["multi", "a&color=b"],
  ])("collectionFormat %s", async (collectionFormat, expected) => {
    const operation = color("query", { type: "array", collectionFormat }, { openapi: undefined, swagger: "2.0" });
    expect((await send(operation, { color: ["a", "b"] })).url).toBe(`/x?color=${expected}`);
  });

  test.each([
    [{}, "", "?color="],
    [{}, false, "?color=false"],
    [{}, null, ""],
    [{}, [], ""],
    [{}, 12345678901234567890n, "?color=12345678901234567890"],
    [{ explode: false }, ["a,b", "c"], "?color=a%2Cb,c"],
    [{ style: "deepObject" }, { a: { b: [1] } }, "?color%5Ba%5D%5Bb%5D%5B0%5D=1"],
    [{ allowReserved: true }, "a/b:c,'%2F% &#+", "?color=a/b:c,'%2F%25%20%26%23%2B"],
    [{ content: { "application/json": {} } }, { a: [1] }, "?color=%7B%22a%22%3A%5B1%5D%7D"],
  ])("query case %#", async (rest, value, expected) => {
    expect((await send(color("query", rest), { color: value })).url).toBe(`/x${expected}`);
  });
});

describe("a caller's text", () => {
  test("arrives as that text in a path, a query and a cookie", async () => {
    const parameters = ["query", "cookie"].map((place) => ({ name: "v", in: place }));
    const operation = await operationOf({ parameters }, {}, "/x/a{v}z");
    const text = fc.oneof(fc.string({ minLength: 1 }), fc.string({ unit: "binary", minLength: 1 }));
    await fc.assert(
      fc.asyncProperty(
        text.filter((v) => !/[/\\]\.\.?[/\\]/.test(v)),
        async (v) => {
          const { url, headers } = await send(operation, { v, v_query: v, v_cookie: v });
          const { pathname, searchParams } = new URL(url, api.url);
          expect(pathname.split("/").map(decodeURIComponent)).toEqual(["", "x", `a${v}z`]);
          expect([...searchParams]).toEqual([["v", v]]);
          expect(headers.cookie?.split(/[;=]/).map(decodeURIComponent)).toEqual(["v", v]);
        },
      ),
      { seed: 1, numRuns: 100 },
    );
  });

  test.each([
    ["path", undefined, /needs a value/],
    ["path", "", /needs a value/],
    ["path", ".", /segment/],
    ["path", "..", /segment/],
    ["path", [".."], /segment/],
    ["path", "../y", /segment/],
    ["header", "a\r\nx-other: 1", /line break/],
  ])("in a %s, %j is refused before anything is sent", async (place, value, message) => {
    const before = api.requests.length;
    await expect(send(color(place), { color: value })).rejects.toThrow(message);
    expect(api.requests.length).toBe(before);
  });

  test("a header is sent as UTF-8", async () => {
    const { headers } = await send(color("header"), { color: "青 é" });
    expect(Buffer.from(String(headers.color), "latin1").toString()).toBe("青 é");
  });
});

describe("names", () => {
  test("a name shared by every place goes to each separately", async () => {
    const parameters = ["cookie", "header", "query", "path"].map((place) => ({ name: "id", in: place }));
    const operation = operationOf({ parameters, ...bodyOf({}) }, {}, "/x/{id}");
    const args = { id: 1, id_query: 2, id_header: 3, id_cookie: 4, requestBodyContent: { id: 5 } };
    expect(await send(operation, args)).toMatchObject({
      url: "/x/1?id=2",
      headers: { id: "3", cookie: "id=4" },
      text: '{"id":5}',
    });
  });

  test("awkward names get portable keys and are mapped back", async () => {
    const names = ["$top", "top", "page[size]", "requestBodyContent", "constructor", "n".repeat(80)];
    const operation = await operationOf({ parameters: names.map((name) => ({ name, in: "query" })) });
    const keys = Object.keys(operation.inputSchema().properties as object);
    expect(keys.slice(0, 4)).toEqual(["top_query", "top", "page_size", "requestBodyContent_query"]);
    expect(keys[5]).toMatch(/^\w{1,64}$/);
    const { url } = await send(operation, Object.fromEntries(keys.map((key) => [key, 1])));
    expect([...new URL(url, api.url).searchParams.keys()]).toEqual(names);
    expect((await send(operation, {})).url).toBe("/x");
  });

  test("a caller cannot set the connection's headers", async () => {
    const parameters = ["Host", "Content-Length", "Authorization"].map((name) => ({ name, in: "header" }));
    const { operations, problems } = await read({ paths: { "/x": { post: { parameters } } } });
    expect(operations[0].inputSchema().properties).toEqual({});
    expect(problems).toMatchObject([{ severity: "warning", message: expect.stringContaining('"Authorization"') }]);
  });

  test.each([
    ["/x#one", "/x?q=1"],
    ["/x?beta=true", "/x?beta=true&q=1"],
    ["/x:run/é", "/x:run/%C3%A9?q=1"],
  ])("the path %s", async (path, expected) => {
    const operation = operationOf({ parameters: [{ name: "q", in: "query" }] }, {}, path);
    expect(await send(operation, { q: 1 })).toMatchObject({ method: "POST", url: expected });
  });
});

describe("servers", () => {
  test.each([
    [
      { servers: [{ url: "wss://a.test" }, { url: "http://b.test" }, { url: "https://c.test/v1" }] },
      "https://c.test/v1",
    ],
    [{ servers: [{ url: "{s}/v1", variables: { s: { default: "http://a.test" } } }] }, "http://a.test/v1"],
    [{ servers: [{ url: "../v2" }] }, "http://docs.test/v2"],
    [{}, "http://docs.test/"],
    [{ host: "a.test", basePath: "/v1", schemes: ["http", "https"] }, "https://a.test/v1"],
    [{ basePath: "/v1" }, "http://docs.test/v1"],
  ])("%j", async (root, expected) => {
    const { operations } = await read({ ...root, paths: { "/x": { get: {} } } }, "http://docs.test/specs/api.json");
    expect(operations[0]?.server()).toBe(expected);
  });

  test("an operation's server wins, and baseUrl replaces it with its base path", async () => {
    const operation = await operationOf(
      { servers: [{ url: `${api.url}/own` }] },
      { servers: [{ url: `${api.url}/root` }] },
    );
    await call(operation, {});
    await call(operation, {}, `${api.url}/given/`);
    expect(api.requests.slice(-2).map(({ url }) => url)).toEqual(["/own/x", "/given/x"]);
  });

  test("without a server, the error names the flag", async () => {
    await expect(call(await operationOf({}), {})).rejects.toThrow(/--base-url/);
  });

  test("a reply is returned whatever its status", async () => {
    const failing = await mockApi((_, response) => sendJson(response, "no", 503));
    const { status, body } = await call(await operationOf({}), {}, failing.url).finally(failing.close);
    expect([status, String(body)]).toEqual([503, '"no"']);
  });
});
