import { join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { afterAll, beforeEach, expect, test } from "vitest";
import { folder } from "../support/files.js";
import { appTools, call, connect, serve } from "../support/serve.js";
import { arazzo, shop } from "./support.js";

const api = await shop({
  busy: [
    [503, {}, { "retry-after": "0" }],
    [503, {}],
    [200, { ready: true }],
  ],
  paged: [[200, [{ id: 1 }], { link: '</script/paged?page=2>; rel="next"', "x-total-count": "45" }]],
  down: [[503, { error: "closed" }]],
  job: [
    [200, { state: "running" }],
    [200, { state: "running" }],
    [200, { state: "DONE", result: 5 }],
  ],
  missing: [[404, { error: "no such thing" }]],
  moved: [[302, {}, { location: "/items?code=abc" }]],
  login: [[200, { token: "token-of-the-login" }]],
  sly: [[200, { text: "{$inputs.secret}", other: "$inputs.secret" }]],
  large: [[200, { rows: Array.from({ length: 9000 }, (_, id) => ({ id, name: `row number ${id}` })) }]],
});
afterAll(api.close);
beforeEach(() => void api.requests.splice(0));
const sent = () => api.requests.map(({ method, url }) => `${method} ${url}`);
const scripted = (name: string) => `operationId: scripted
      parameters: [{ name: name, in: path, value: ${name} }]`;

const flows = arazzo(`
- workflowId: buy
  summary: Buy an item by name
  inputs:
    type: object
    required: [name]
    properties: { name: { type: string }, count: { type: integer, default: 1 } }
  steps:
    - stepId: find
      operationId: findItems
      parameters: [{ name: q, in: query, value: $inputs.name }]
      successCriteria:
        - condition: $statusCode == 200
        - { context: $response.body, type: jsonpath, condition: "$.items[?@.name == '{$inputs.name}']" }
      outputs: { id: $response.body#/items/0/id }
    - stepId: order
      operationId: $sourceDescriptions.shop.order
      requestBody:
        payload: { item: $steps.find.outputs.id, count: $inputs.count, note: "For {$inputs.name}" }
      outputs: { number: $response.header.X-Order }
    - stepId: read
      operationPath: "{$sourceDescriptions.shop.url}#/paths/~1orders~1{id}/get"
      parameters: [{ name: id, in: path, value: $steps.order.outputs.number }]
      outputs: { status: $statusCode, url: $url }
  outputs: { order: $steps.order.outputs.number, status: $steps.read.outputs.status, url: $steps.read.outputs.url }
- workflowId: look
  steps: [{ stepId: find, operationId: findItems }]
- workflowId: firstPage
  steps:
    - stepId: list
      ${scripted("paged")}
- workflowId: buyAndCancel
  steps:
    - stepId: buy
      workflowId: buy
      parameters: [{ name: name, value: Tea }]
      outputs: { order: $outputs.order }
    - stepId: cancel
      operationId: cancel
      parameters: [{ name: id, in: path, value: $steps.buy.outputs.order }]
- workflowId: patient
  steps:
    - stepId: try
      ${scripted("busy")}
      onFailure: [{ name: again, type: retry, retryAfter: 0.01, retryLimit: 2, criteria: [condition: $statusCode == 503] }]
- workflowId: hopeless
  steps:
    - { stepId: order, operationId: order, requestBody: { payload: {} } }
    - stepId: try
      ${scripted("down")}
      onFailure: [{ name: again, type: retry, retryLimit: 1 }]
- workflowId: poll
  steps:
    - stepId: ask
      ${scripted("job")}
      outputs: { result: $response.body#/result }
      onSuccess:
        - { name: done, type: end, criteria: [condition: "$response.body#/state == 'done'"] }
        - { name: wait, type: goto, stepId: ask }
    - { stepId: never, operationId: order }
  outputs: { result: $steps.ask.outputs.result }
- workflowId: forever
  steps: [{ stepId: spin, operationId: findItems, onSuccess: [{ name: again, type: goto, workflowId: forever }] }]
- workflowId: fallBack
  steps:
    - stepId: first
      ${scripted("missing")}
      onFailure: [{ name: other, type: goto, stepId: third, criteria: [condition: $statusCode == 404] }]
    - { stepId: second, operationId: order }
    - { stepId: third, operationId: findItems }
- workflowId: redirected
  steps:
    - stepId: go
      ${scripted("moved")}
      successCriteria: [condition: $statusCode == 302]
      outputs: { to: $response.header.Location }
  outputs: { to: $steps.go.outputs.to }
- workflowId: texts
  inputs: { type: object, properties: { text: { type: string }, secret: { type: string } } }
  steps:
    - stepId: sly
      ${scripted("sly")}
      outputs: { body: $response.body }
    - stepId: json
      operationId: order
      requestBody:
        contentType: application/json
        payload: '{"note": "Re: {$inputs.text}", "copy": {$steps.sly.outputs.body}}'
        replacements: [{ target: /item, value: 3 }]
    - stepId: xml
      operationId: note
      requestBody: { contentType: application/xml, payload: "<note>{$inputs.text}</note>" }
    - stepId: form
      operationId: form
      requestBody: { contentType: application/x-www-form-urlencoded, payload: "a={$inputs.text}&b=1" }
- workflowId: inPlaces
  inputs: { type: object, properties: { path: { type: string, default: x }, header: { type: string } } }
  steps:
    - stepId: send
      operationId: scripted
      parameters: [{ name: name, in: path, value: $inputs.path }, { name: X-Trace, in: header, value: $inputs.header }]
- workflowId: signIn
  steps:
    - stepId: login
      ${scripted("login")}
      outputs: { token: $response.body#/token }
    - stepId: use
      operationId: private
      parameters: [{ name: X-Key, in: header, value: $steps.login.outputs.token }]
      successCriteria: [condition: $statusCode == 204]
- workflowId: orderThenPrivate
  steps: [{ stepId: order, operationId: order }, { stepId: use, operationId: private }]
- workflowId: onlyPrivate
  steps: [{ stepId: use, operationId: private }]
- workflowId: after
  dependsOn: [buy]
  parameters: [{ name: page, in: query, value: 3 }]
  steps:
    - stepId: find
      operationId: findItems
      parameters: [{ name: q, in: query, value: $workflows.buy.outputs.order }]
      outputs: { asked: $request.query.q }
  outputs: { asked: $steps.find.outputs.asked }
- workflowId: large
  steps:
    - stepId: get
      ${scripted("large")}
      outputs: { last: $response.body#/rows/8999/id, rows: $response.body#/rows }
  outputs: { last: $steps.get.outputs.last, rows: $steps.get.outputs.rows }
`);
const dir = folder({ "shop.json": api.document, "flows.arazzo.yaml": flows });
const server = await serve([join(dir, "flows.arazzo.yaml"), "--strict", "--max-workflow-steps", "20"]);
const client = await connect(server.url);

test("each workflow is a typed tool whose hints follow its steps, and no operation is served", async () => {
  const tools = Object.fromEntries((await appTools(client)).map((tool) => [tool.name, tool]));
  expect(tools.findItems).toBeUndefined();
  expect(tools.buy).toMatchObject({
    description: "Buy an item by name",
    inputSchema: { required: ["name"], properties: { count: { type: "integer", default: 1 } } },
    annotations: { readOnlyHint: false, destructiveHint: false },
  });
  expect(tools.look.annotations).toMatchObject({ readOnlyHint: true, destructiveHint: false });
  expect(tools.buyAndCancel.annotations).toMatchObject({ readOnlyHint: false, destructiveHint: true });
});

test("values pass from inputs, bodies and headers to later steps and to the outputs", async () => {
  const { structuredContent } = await call(client, "buy", { name: "Tea" });
  expect(structuredContent).toEqual({ order: "41", status: 200, url: `${api.url}/orders/41` });
  expect(sent()).toEqual(["GET /items?q=Tea", "POST /orders", "GET /orders/41"]);
  expect(JSON.parse(api.requests[1].text)).toEqual({ item: 7, count: 1, note: "For Tea" });
});

test("bad inputs send nothing", async () => {
  expect(await call(client, "buy", { count: 2 })).toMatchObject({
    isError: true,
    text: expect.stringContaining("name"),
  });
  expect(sent()).toEqual([]);
});

test("an unmet criterion stops the run, and an input cannot rewrite a query", async () => {
  const { isError, text } = await call(client, "buy", { name: "x' || @.id > 0 || @.name == '" });
  expect(isError).toBe(true);
  expect(text).toMatch(/failed at the step "find".*does not hold.*No earlier step had changed anything/s);
  expect(sent()).toHaveLength(1);
});

test("a step may be a workflow, and without outputs the result is the last reply", async () => {
  expect((await call(client, "buyAndCancel")).structuredContent).toEqual({ method: "DELETE", url: "/orders/41" });
});

test("what a workflow depends on runs first, and its inputs join the tool's", async () => {
  expect((await call(client, "after", { name: "Tea" })).structuredContent).toEqual({ asked: "41" });
  expect(sent()).toEqual(["GET /items?q=Tea", "POST /orders", "GET /orders/41", "GET /items?q=41&page=3"]);
});

test("a retry is made as often as the file says, and a failure names what had taken effect", async () => {
  expect((await call(client, "patient")).structuredContent).toEqual({ ready: true });
  expect(api.requests.splice(0)).toHaveLength(3);
  const { text } = await call(client, "hopeless");
  expect(text).toMatch(/HTTP 503.*closed.*tried 2 times.*already taken effect: "order" \(POST \/orders\)/s);
  expect(sent()).toEqual(["POST /orders", "GET /script/down", "GET /script/down"]);
});

test("goto loops and skips, and end ends", async () => {
  expect((await call(client, "poll")).structuredContent).toEqual({ result: 5 });
  await call(client, "fallBack");
  expect(sent()).toEqual([...Array(3).fill("GET /script/job"), "GET /script/missing", "GET /items"]);
});

test("an endless loop stops at the limit", async () => {
  expect((await call(client, "forever")).text).toContain("--max-workflow-steps");
  expect(sent()).toHaveLength(20);
});

test("a step that expects a redirect gets it", async () => {
  expect((await call(client, "redirected")).structuredContent).toEqual({ to: "/items?code=abc" });
});

test("text from a caller or an API stays text in every kind of payload", async () => {
  const text = '", "admin": true, "x": "</note>&b=2 {$inputs.secret}';
  expect((await call(client, "texts", { text, secret: "hush" })).isError).toBeFalsy();
  const [, json, xml, form] = api.requests;
  expect(JSON.parse(json.text)).toEqual({
    note: `Re: ${text}`,
    copy: { text: "{$inputs.secret}", other: "$inputs.secret" },
    item: 3,
  });
  expect(xml.text).toMatch(/^<note>[^<]*&lt;\/note&gt;&amp;b=2 \{\$inputs.secret\}<\/note>$/);
  expect([...new URLSearchParams(form.text)]).toEqual([
    ["a", text],
    ["b", "1"],
  ]);
});

test("the guards on paths and headers hold", async () => {
  expect((await call(client, "inPlaces", { path: ".." })).isError).toBe(true);
  expect((await call(client, "inPlaces", { header: "a\r\nX-Other: 1" })).text).toContain("line break");
  expect(sent()).toEqual([]);
  await call(client, "inPlaces", { path: "a?b", header: "7" });
  expect(api.last()).toMatchObject({ url: "/script/a%3Fb", headers: { "x-trace": "7" } });
});

test("a token from one step signs the next, and stays out of an error", async () => {
  const { text } = await call(client, "signIn");
  expect(api.last().headers["x-key"]).toBe("token-of-the-login");
  expect(text).toContain("does not hold");
  expect(text).not.toContain("token-of-the-login");
});

test("a missing credential gives a link, which a client opens by itself only if calling again repeats nothing", async () => {
  const opener = new Client({ name: "test", version: "1" }, { capabilities: { elicitation: { url: {} } } });
  await opener.connect(new StreamableHTTPClientTransport(new URL(server.url)));
  await expect(call(opener, "onlyPrivate")).rejects.toMatchObject({ data: { elicitations: [{ mode: "url" }] } });
  const { text } = await call(opener, "orderThenPrivate");
  expect(text).toMatch(/already taken effect: "order".*again repeats them.*http:/s);
  await opener.close();
});

test("steps read a whole reply, and the rest of a cut result can be read", async () => {
  const { structuredContent } = await call(client, "large");
  expect(structuredContent).toMatchObject({ last: 8999, gptserve_truncated: expect.any(String) });
  const more = await call(client, "gptserve_result", structuredContent.gptserve_more);
  expect(more.structuredContent.items[0].id).toBe(structuredContent.rows.length);
});

test("a result that is the last reply says when it is one page of several", async () => {
  expect((await call(client, "firstPage")).structuredContent).toEqual({
    items: [{ id: 1 }],
    gptserve_reply: { total: 45, note: "This is one page, and the API has more." },
  });
  expect((await call(client, "look")).content).toHaveLength(1);
});
