import type { IncomingMessage } from "node:http";
import { expect, test, vi } from "vitest";
import { memoryCounters } from "../../../server/store/index.js";
import { clientAddress } from "../../../server/transport/http/client-address.js";
import { folder } from "../../support/files.js";
import { rawRequest } from "../../support/raw-http.js";
import { serve } from "../../support/serve.js";

const app = folder({ "a.gpt": "Name: hi\n\n#!sys.echo\nhello\n" });
const from = (address: string) => ({ "x-forwarded-for": address });

async function statuses(url: string, ...requests: Record<string, string>[]) {
  const seen = [];
  for (const headers of requests) seen.push((await rawRequest(url, headers)).status);
  return seen;
}

test("each address has its share, which strangers behind it cannot use up", async () => {
  const { url, origin } = await serve([app, "--auth", "link", "--rate-limit", "2", "--sign-in-rate-limit", "1"]);
  const one = from("203.0.113.1");
  expect(await statuses(`${origin}/mcp/wrong`, one, one, one)).toEqual([404, 404, 429]);
  expect(await statuses(url, one, one, from("198.51.100.9, 203.0.113.1"), from("203.0.113.2"))).toEqual([
    200, 200, 429, 200,
  ]);
  const { headers, text } = await rawRequest(url.replace("/mcp", "/sse"), one, "GET");
  expect(headers["retry-after"]).toMatch(/^([1-5]?\d|60)$/);
  expect(text).toContain("--rate-limit");
  expect(await statuses(url, {}, {}, {})).toEqual([200, 200, 429]);
  expect(await statuses(`${origin}/oauth/token`, one, one, from("203.0.113.2"))).toEqual([404, 429, 404]);
});

test("with no auth only direct loopback is free, and 0 turns a limit off", async () => {
  const { url, origin } = await serve([app, "--rate-limit", "1", "--sign-in-rate-limit", "0"]);
  const one = from("203.0.113.1");
  expect(await statuses(url, {}, {}, {}, one, one)).toEqual([200, 200, 200, 200, 429]);
  expect(await statuses(`${origin}/oauth/token`, one, one)).toEqual([404, 404]);
});

test.each([
  ["198.51.100.1", "203.0.113.1", undefined, "198.51.100.1"],
  ["::1", "192.0.2.1, 203.0.113.1", undefined, "203.0.113.1"],
  ["127.0.0.1", "203.0.113.1", 0, "127.0.0.1"],
  ["10.0.0.1", "192.0.2.1, 203.0.113.1:4711, 10.0.0.2", 2, "203.0.113.1"],
  ["10.0.0.1", "192.0.2.1", 2, "10.0.0.1"],
  ["127.0.0.1", "192.0.2.1, nonsense", undefined, "127.0.0.1"],
  ["::ffff:198.51.100.1", undefined, undefined, "198.51.100.1"],
  ["127.0.0.1", "[2001:DB8:0:01:a:b:c:d]:443", undefined, "2001:db8:0:1::/64"],
  ["2001:db8::1:0:0:9", undefined, undefined, "2001:db8:0:0::/64"],
  ["fe80::1%eth0", undefined, undefined, "fe80:0:0:0::/64"],
])("peer %s forwarding for %s, with %s hops, is %s", (remoteAddress, forwarded, hops, expected) => {
  const request = { socket: { remoteAddress }, headers: { "x-forwarded-for": forwarded } };
  expect(clientAddress(request as unknown as IncomingMessage, hops)).toBe(expected);
});

test("a count ends with its window, and the oldest is forgotten when there are too many", async () => {
  const now = vi.spyOn(performance, "now").mockReturnValue(0);
  const { hit } = memoryCounters(60, 2);
  await hit("a");
  now.mockReturnValue(59_500);
  expect(await hit("a")).toEqual({ hits: 2, secondsLeft: 1 });
  now.mockReturnValue(60_000);
  expect(await hit("a")).toEqual({ hits: 1, secondsLeft: 60 });
  const hits = [];
  for (const key of "bacba") hits.push((await hit(key)).hits);
  expect(hits).toEqual([1, 2, 1, 2, 1]);
  now.mockRestore();
});
