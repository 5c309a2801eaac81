import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { cli, eventually } from "../support/cli.js";
import { folder } from "../support/files.js";
import { mockApi, sendJson } from "../support/mock-api.js";
import { appTools, call, connect, serve } from "../support/serve.js";
import { arazzo, shop, shopDocument } from "./support.js";

const api = await shop();
afterAll(api.close);

const one = (id: string, step: string) => `- { workflowId: ${id}, steps: [{ stepId: s, ${step} }] }`;
const FLOWS = arazzo(
  [one("look", "operationId: findItems"), one("buy", "operationId: order"), one("peek", "operationId: private")].join(
    "\n",
  ),
);
const app = (files: Record<string, string> = {}) =>
  folder({ "shop.json": api.document, "flows.yaml": FLOWS, ...files });
async function started(files: Record<string, string>, args: string[] = [], env = {}) {
  const server = await serve(args, { cwd: app(files), env });
  const client = await connect(server.url);
  return { client, log: server.log, names: (await appTools(client)).map(({ name }) => name) };
}

test("each mistake is reported with its line and the way out, and the other workflows are served", async () => {
  const mistakes = [
    ["operationId: findItem", /no operation "findItem".*"findItems"/],
    ["operationId: getOrder", /needs the path parameter "id"/],
    ["operationId: findItems, parameters: [{ name: q, in: query, value: $inputs.x }]", /unknown input "x"/],
    ["operationId: findItems, outputs: { a: $steps.t.outputs.a }", /unknown step "t"/],
    ["operationId: findItems, outputs: { a: $respons.body }", /\$response/],
    ["operationId: findItems, successCriteria: [condition: $statusCode = 200]", /cannot have = there/],
    ["operationId: findItems, successCriteria: [{ context: $url, type: xpath, condition: /a }]", /XPath/],
    ["operationId: findItems, successCriteria: [{ context: $url, type: regex, condition: '(' }]", /regular expression/],
    ["operationId: findItems, onSuccess: [{ name: n, type: goto, stepId: t }]", /no step "t"/],
    ["workflowId: nowhere", /no workflow "nowhere"/],
  ] as const;
  const workflows = [...mistakes.map(([step], n) => one(`w${n}`, step)), one("good", "operationId: order, output: {}")];
  const { names, log } = await started({ "flows.yaml": arazzo(workflows.join("\n")) }, ["flows.yaml"]);
  expect(names).toEqual(["good"]);
  const reportOf = (line: number) =>
    log()
      .split("flows.yaml:")
      .find((part) => part.startsWith(`${line}:`)) ?? "";
  for (const [n, [, expected]] of mistakes.entries()) expect(reportOf(n + 5).replaceAll("\n", " ")).toMatch(expected);
  expect(reportOf(15)).toMatch(/"output" has no effect.*"outputs"/s);
});

test("the Arazzo file's settings and the owner's curation reach the steps, and the secret reaches no caller", async () => {
  const settings = `
sources: [{ source: ./flows.yaml, headers: { X-Key: "\${SHOP_KEY}" } }]
tools:
  findItems: { fields: [id], defaults: { page: "2" } }
  buy: { name: purchase }`;
  const { client, names, log } = await started({ "gptserve.yaml": settings }, [], { SHOP_KEY: "key-of-the-shop" });
  expect(names).toEqual(["look", "purchase", "peek"]);
  expect(log()).not.toContain("warning");
  expect((await call(client, "look")).structuredContent).toEqual({ items: [{ id: 7 }] });
  expect(api.last().url).toBe("/items?page=2");
  const result = await call(client, "peek");
  expect(api.last().headers["x-key"]).toBe("key-of-the-shop");
  expect(result.isError).toBeFalsy();
  expect(JSON.stringify(result)).not.toContain("key-of-the-shop");
});

test("a folder serves both kinds, and its choice of workflows does not take their steps away", async () => {
  expect((await started({}, ["."])).names).toEqual(expect.arrayContaining(["look", "findItems"]));
  const { client, names } = await started({ "gptserve.yaml": "sources: [{ source: ., only: [look] }]" });
  expect(names).toEqual(["look"]);
  expect((await call(client, "look")).text).toContain("Tea");
});

test("a workflow is no way around --read-only or a source's except", async () => {
  expect((await started({}, ["flows.yaml", "--read-only"])).names).toEqual(["look", "peek"]);
  const { names, log } = await started({
    "gptserve.yaml": "sources: [./flows.yaml, { source: ./shop.json, except: [order] }]",
  });
  expect(names).toContain("look");
  expect(names).not.toContain("buy");
  expect(log()).toMatch(/"buy" cannot be loaded: it needs "order"/);
});

test("one source's credentials do not go to a second API", async () => {
  const flows = arazzo(one("other", "operationId: $sourceDescriptions.second.order")).replace(
    "type: openapi }",
    "}, { name: second, url: ./second.json }",
  );
  const files = {
    "flows.yaml": flows,
    "second.json": api.document,
    "gptserve.yaml": "sources: [{ source: ./flows.yaml, headers: { X-Key: abc } }]",
  };
  expect((await cli(["check"], { cwd: app(files) })).stdout).toContain("go to only one API");
});

test("run and .gpt files call workflows, which may call those of another file", async () => {
  const outer = arazzo(one("outer", "workflowId: $sourceDescriptions.shop.look")).replace(
    "./shop.json, type: openapi",
    "./flows.yaml, type: arazzo",
  );
  const cwd = app({
    "outer.yaml": outer,
    "a.gpt": 'Context: look from ./flows.yaml\n\n#!/bin/sh\necho "$GPTSCRIPT_CONTEXT"',
  });
  for (const file of ["outer.yaml", "a.gpt"]) expect((await cli(["run", file], { cwd })).stdout).toContain("Tea");
});

test("two files that name each other are refused", async () => {
  const naming = (other: string) =>
    arazzo(one("w", "workflowId: $sourceDescriptions.shop.w")).replace("./shop.json, type: openapi", other);
  const cwd = folder({ "a.yaml": naming("./b.yaml"), "b.yaml": naming("./a.yaml") });
  expect((await cli(["check", "."], { cwd })).stdout).toContain("leads back to this file");
});

test("a background run outlives its server, and repeats no finished step", { timeout: 90_000 }, async () => {
  let isOpen = false;
  const slow = await mockApi(({ url }, response) => {
    if (url === "/orders") sendJson(response, { id: 41 });
    else if (url === "/items") sendJson(response, { error: "none" }, 404);
    else if (isOpen) sendJson(response, { state: "ready" });
  });
  const flows = arazzo(`
- workflowId: buy
  x-gptserve: { background: true }
  steps:
    - { stepId: order, operationId: order, outputs: { id: $response.body#/id } }
    - { stepId: absent, operationId: findItems, successCriteria: [condition: $statusCode == 404] }
    - { stepId: read, operationId: getOrder, parameters: [{ name: id, in: path, value: $steps.order.outputs.id }] }`);
  const cwd = folder({ "shop.json": JSON.stringify(shopDocument(slow.url)), "flows.yaml": flows });
  const first = await serve(["flows.yaml"], { cwd });
  const { runId } = (await call(await connect(first.url), "buy")).structuredContent;
  await eventually(() => slow.requests.length === 3);
  await first.stop("SIGKILL");
  isOpen = true;
  const client = await connect((await serve(["flows.yaml"], { cwd })).url);
  expect((await call(client, "gptserve_run_status", { runId, waitSeconds: 40 })).structuredContent).toMatchObject({
    status: "succeeded",
    result: { structuredContent: { state: "ready" } },
  });
  expect(slow.requests.map(({ url }) => url)).toEqual(["/orders", "/items", "/orders/41", "/orders/41"]);
  await slow.close();
});

test("dev follows a document that only a workflow names", async () => {
  const cwd = app();
  const client = await connect((await serve(["flows.yaml"], { cwd, command: "dev" })).url);
  writeFileSync(join(cwd, "shop.json"), api.document.replace('"/items"', '"/goods"'));
  expect(await eventually(async () => (await call(client, "look")).structuredContent.url)).toBe("/goods");
});

test("no payload gets around a hidden field, and curation keys on a workflow get a warning", async () => {
  const flows = arazzo(`
- workflowId: asText
  x-gptserve: { hide: [a] }
  steps: [{ stepId: s, operationId: order, requestBody: { contentType: text/plain, payload: "item=1" } }]
- workflowId: asInput
  inputs: { type: object, properties: { body: { type: object } } }
  steps: [{ stepId: s, operationId: order, requestBody: { payload: $inputs.body } }]`);
  const settings = "sources: [./flows.yaml]\ntools: { order: { hide: [item] } }";
  const { client, log } = await started({ "flows.yaml": flows, "gptserve.yaml": settings });
  const before = api.requests.length;
  expect((await call(client, "asText")).text).toContain("the owner hides");
  expect((await call(client, "asInput", { body: { item: 1 } })).text).toContain("is not allowed");
  expect(api.requests).toHaveLength(before);
  expect(log()).toContain(`"hide" of a workflow's x-gptserve has no effect`);
});
