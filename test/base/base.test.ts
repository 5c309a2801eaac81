import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as base from "../../server/base/index.js";
import { mockApi } from "../support/mock-api.js";

const limits = base.DEFAULT_LIMITS;

test("integers of any size survive JSON both ways", () => {
  const property = fc.property(fc.bigInt({ min: -(10n ** 30n), max: 10n ** 30n }), fc.string(), (n, s) => {
    const text = `{"n":${n},"s":${JSON.stringify(s)},"l":[${n}]}`;
    expect(base.stringifyJson(base.parseJson(text))).toBe(text);
  });
  fc.assert(property, { seed: 1 });
  expect(base.parseJson("[9007199254740993, 1.5]", "string")).toEqual(["9007199254740993", 1.5]);
});

test("a glob agrees with the regular expression that it stands for", () => {
  const word = (letters: string) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 7 });
  const property = fc.property(word("ab*?"), word("aB"), (glob, name) => {
    const expression = new RegExp(`^${glob.replaceAll("?", ".").replaceAll("*", ".*")}$`, "i");
    expect(base.globMatcher(glob)(name)).toBe(expression.test(name));
  });
  fc.assert(property, { seed: 2, numRuns: 1000 });
});

test("private addresses are known in every spelling", () => {
  const hosts = ["127.0.0.2", "10.1.2.3", "169.254.1.1", "[::1]", "[::ffff:7f00:1]", "fd00::1", "0.0.0.0"];
  expect(hosts.filter((host) => !base.isPrivateAddress(host))).toEqual([]);
  expect(["203.0.114.1", "2001:db9::1"].filter(base.isPrivateAddress)).toEqual([]);
});

test("secret headers do not follow a redirect to another origin", async () => {
  const other = await mockApi();
  const first = await mockApi((_, response) => response.writeHead(307, { location: `${other.url}/next` }).end());
  await base.sendHttp({ url: first.url, headers: { plain: "a" }, secretHeaders: { key: "b" } }, { limits });
  expect(first.last().headers.key).toBe("b");
  expect(other.last().headers).toMatchObject({ plain: "a" });
  expect(other.last().headers.key).toBeUndefined();
  await Promise.all([first.close(), other.close()]);
});

test("a reply's size is counted after decompression", async () => {
  const api = await mockApi((_, response) =>
    response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync("x".repeat(5000))),
  );
  const small = { ...limits, maxOutputBytes: 1000 };
  await expect(base.sendHttp({ url: api.url }, { limits: small })).rejects.toThrow("--max-output-bytes");
  expect((await base.sendHttp({ url: api.url }, { limits })).body).toHaveLength(5000);
  await api.close();
});

test("a reply is read whatever its encoding, empty or after early hints, and refused past the limit", async () => {
  const encoders = { br: brotliCompressSync, deflate: deflateSync, identity: Buffer.from };
  const api = await mockApi((request, response) => {
    const encoding = request.headers.wanted as keyof typeof encoders | undefined;
    response.writeEarlyHints({ link: "</a>; rel=preload" });
    if (encoding) response.writeHead(200, { "content-encoding": encoding }).end(encoders[encoding]("x".repeat(5000)));
    else response.writeHead(204, { "content-encoding": "gzip" }).end();
  });
  for (const wanted of Object.keys(encoders)) {
    const send = (maxOutputBytes: number) =>
      base.sendHttp({ url: api.url, headers: { wanted } }, { limits: { ...limits, maxOutputBytes } });
    expect(await send(5000)).toMatchObject({ status: 200, body: Buffer.from("x".repeat(5000)) });
    await expect(send(4999)).rejects.toThrow("--max-output-bytes");
  }
  expect(await base.sendHttp({ url: api.url }, { limits })).toMatchObject({ status: 204, body: Buffer.alloc(0) });
  await api.close();
});

test("an abort in the middle of a reply gives its reason, and closes the connection", async () => {
  const controller = new AbortController();
  let isClosed = false;
  const api = await mockApi((_, response) => {
    response.on("close", () => (isClosed = true)).write("half", () => controller.abort(new Error("enough")));
  });
  await expect(base.sendHttp({ url: api.url }, { limits, signal: controller.signal })).rejects.toThrow("enough");
  await expect.poll(() => isClosed).toBe(true);
  await api.close();
});
