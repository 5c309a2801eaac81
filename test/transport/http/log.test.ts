import { expect, test } from "vitest";
import { eventually } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { call, connect, post, serve } from "../../support/serve.js";

const app = folder({
  "a.gpt": "Name: hi\n\n#!sys.echo\nhi\n---\nName: later\nMetadata: background: true\n\n#!/bin/sh\necho done",
  "typo.gpt": "Name: typo\nDescripton: x\n\n#!sys.echo\nx",
});
const server = await serve([app, "--log-format", "json", "--auth", "link"]);
// The banner comes first, and is on standard output.
const stderr = () => server.log().slice(server.log().indexOf('{"level"'));
const lines = () =>
  stderr()
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const lineOf = (fits) => eventually(() => lines().find(fits));
const hi = (headers = {}) => post(server.url, { method: "tools/call", params: { name: "hi" } }, headers);

test("each line is JSON, the problems of loading too", async () => {
  expect(await lineOf(({ msg }) => msg.includes("Descripton"))).toMatchObject({
    level: "warn",
    time: expect.stringMatching(/^\d{4}-.*Z$/),
    pid: server.pid,
  });
});

test("calls that overlap each get their own request id, with the user and the tool", async () => {
  const ids = (await Promise.all(Array.from({ length: 8 }, () => hi()))).map((one) => one.headers.get("x-request-id"));
  expect(new Set(ids).size).toBe(8);
  for (const id of ids) {
    const line = await lineOf(({ requestId }) => requestId === id);
    expect(line).toMatchObject({
      level: "info",
      userId: "default",
      tool: "hi",
      msg: expect.stringMatching(/^call hi ok/),
    });
  }
});

test("a proxy's request id is kept, unless it is no id", async () => {
  await hi({ "x-request-id": "edge-42" });
  await lineOf(({ requestId }) => requestId === "edge-42");
  const odd = await hi({ "x-request-id": '"},{"forged' });
  expect(odd.headers.get("x-request-id")).toMatch(/^[\da-f-]{36}$/);
});

test("a refusal has its request's id, and not the secret link", async () => {
  const id = (await fetch(server.url)).headers.get("x-request-id");
  expect((await lineOf(({ requestId }) => requestId === id)).msg).toContain("refused 405");
  expect(stderr()).not.toContain(server.url.split("/").at(-1));
});

test("a run's lines have the start of its id, and no other request's", async () => {
  const { runId } = (await call(await connect(server.url), "later")).structuredContent;
  const line = await lineOf(({ msg }) => msg.includes("of later succeeded"));
  expect(line).toMatchObject({ runId: runId.slice(0, 10), userId: "default", tool: "later" });
  expect(line).not.toHaveProperty("requestId");
});
