import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { eventually } from "../../support/cli.js";
import { fakeModel } from "../../support/fake-model.js";
import { folder } from "../../support/files.js";
import { fakeIssuer } from "../../support/issuer.js";
import { mockApi } from "../../support/mock-api.js";
import { isAlive, pidsIn } from "../../support/processes.js";
import { call, connect, ERAS, post, type Served, serve } from "../../support/serve.js";

const WAIT =
  'Param: gate: g\n#!/bin/sh\necho $$ >> "$GATE.pids"; while [ ! -f "$GATE" ]; do sleep 0.05; done; echo \'{"n":1}\'';
const TOOLS = [
  `Name: slow\nMetadata: outputSchema: {"type":"object","properties":{"n":{"type":"integer"}},"required":["n"],"additionalProperties":false}\n${WAIT}`,
  `Name: marked\nMetadata: background: true\nMetadata: required: gate\n${WAIT}`,
  "Name: quick\n#!echo hi",
  "Name: broken\nMetadata: background: true\n#!/bin/sh\necho no luck; exit 1",
].join("\n---\n");
const dir = folder({ "a.gpt": TOOLS });
const newGate = () => join(folder(), "gate");
const start = async (client, name: string, args = {}) => structured(await call(client, name, args)).runId as string;
const structured = ({ structuredContent, text }) => structuredContent ?? expect.unreachable(text);
const status = async (client, runId: string, waitSeconds = 40) =>
  structured(await call(client, "gptserve_run_status", { runId, waitSeconds }));

describe("a server", () => {
  let server: Served;
  beforeAll(async () => {
    server = await serve([dir, "--background-after", "0.3", "--max-runs", "1", "--max-queued-runs", "1"]);
  });

  test.each(ERAS)("hands out a run for a long call, valid under its schema, in the %s era", async (era) => {
    const [client, gate] = [await connect(server.url, era), newGate()];
    await client.listTools();
    const started = await call(client, "slow", { gate });
    expect(started.structuredContent).toEqual({ runId: expect.stringMatching(/^run_[\w-]{24}$/), status: "running" });
    expect(started.text).toContain("gptserve_run_status");
    const { runId } = started.structuredContent;
    expect(await status(client, runId, 0)).toMatchObject({ status: "running" });
    writeFileSync(gate, "");
    expect(await status(client, runId)).toMatchObject({ status: "succeeded", result: { structuredContent: { n: 1 } } });
    expect(await pidsIn(`${gate}.pids`, 1)).toHaveLength(1);
  });

  test("refuses wrong arguments and a full queue at once, and reports a failed run", async () => {
    const [client, gate] = [await connect(server.url), newGate()];
    expect((await call(client, "marked")).text).toContain('"gate" is required');
    await start(client, "marked", { gate });
    await pidsIn(`${gate}.pids`, 1);
    const waiting = await start(client, "broken");
    expect((await status(client, waiting, 0)).status).toBe("queued");
    expect(await call(client, "broken")).toMatchObject({
      isError: true,
      text: expect.stringContaining("--max-queued-runs"),
    });
    writeFileSync(gate, "");
    expect(await status(client, waiting)).toMatchObject({
      status: "failed",
      result: { isError: true, content: [{ text: expect.stringContaining("no luck") }] },
    });
  });
});

test("a quick call stores nothing; with no usable store no id is given, and service returns by itself", async () => {
  const data = folder();
  const client = await connect((await serve([dir, "--data-dir", join(data, "d"), "--workspace", folder()])).url);
  expect((await call(client, "quick")).text).toBe("hi\n");
  expect(readdirSync(data)).toEqual([]);
  writeFileSync(join(data, "d"), "a file in the folder's place");
  const refused = await call(client, "broken");
  expect([refused.isError, refused.structuredContent]).toEqual([true, undefined]);
  rmSync(join(data, "d"));
  expect((await status(client, await start(client, "broken"))).status).toBe("failed");
});

test("runs belong to their caller, and a foreign id looks like an unknown one", async () => {
  const issuer = await fakeIssuer();
  const server = await serve([dir, "--oauth-issuer", issuer.url]);
  const as = async (sub: string, name: string, args = {}) => {
    const authorization = `Bearer ${await issuer.token({ sub, aud: server.url })}`;
    return (
      await (
        await post(server.url, { method: "tools/call", params: { name, arguments: args } }, { authorization })
      ).json()
    ).result;
  };
  const { runId } = (await as("ann", "broken")).structuredContent;
  const unknown = await as("bob", "gptserve_run_status", { runId: "run_nothing" });
  expect(unknown.isError).toBe(true);
  for (const name of ["gptserve_run_status", "gptserve_run_cancel"])
    expect(await as("bob", name, { runId })).toEqual(unknown);
  expect((await as("bob", "gptserve_run_list")).structuredContent.runs).toEqual([]);
  expect((await as("ann", "gptserve_run_list")).structuredContent.runs).toMatchObject([{ runId, tool: "broken" }]);
  await issuer.close();
});

test("cancelling, through any server, ends the run's processes and its model request", async () => {
  let isOpen = false;
  const model = await mockApi((_, response) => {
    isOpen = true;
    response.once("close", () => {
      isOpen = false;
    });
  });
  const cwd = folder({ "a.gpt": `${TOOLS}\n---\nName: think\nMetadata: background: true\nThink.` });
  const options = { cwd, env: { OPENAI_BASE_URL: model.url } };
  const [client, gate] = [await connect((await serve(["."], options)).url), newGate()];
  const ids = [await start(client, "marked", { gate }), await start(client, "think")];
  const [pid] = await pidsIn(`${gate}.pids`, 1);
  await eventually(() => isOpen);
  const other = await connect((await serve(["."], options)).url);
  for (const runId of ids)
    expect((await call(other, "gptserve_run_cancel", { runId })).structuredContent.status).toBe("cancelled");
  await eventually(() => !isOpen && !isAlive(pid), 2);
  expect((await status(client, ids[0])).status).toBe("cancelled");
  await model.close();
});

test("an ended run expires", async () => {
  const client = await connect(
    (await serve([dir, "--run-expiry", "1", "--run-lease", "1", "--data-dir", folder()])).url,
  );
  const runId = await start(client, "broken");
  expect(await eventually(async () => (await call(client, "gptserve_run_status", { runId })).isError)).toBe(true);
});

describe("after a restart", () => {
  const STEPS = ["safe", "once", "safe", "once"];
  const step = (name: string, more: string) =>
    `Name: ${name}\nParam: log: l\nParam: n: n\n${more}#!/bin/sh\necho "$N" >> "$LOG"; sleep "$PAUSE"; printf "did $N"`;
  const source = (more: string) =>
    [
      `Name: job\nParam: log: l\nTools: safe, once\n${more}Work.`,
      step("safe", "Metadata: idempotent: true\n"),
      step("once", ""),
    ].join("\n---\n");
  const lines = (log: string) => (existsSync(log) ? readFileSync(log, "utf8").trim().split("\n") : []);

  /** A model that calls the four steps in turn, and then reports their results. It notes each request in the run's log. */
  const director = () =>
    fakeModel(async ({ messages }) => {
      const { log } = JSON.parse(messages[1].content);
      const results = messages.filter(({ role }) => role === "tool").map(({ content }) => content);
      appendFileSync(log, `model ${results.length}\n`);
      await sleep(40);
      const name = STEPS[results.length];
      return name ? [{ name, arguments: { log, n: `step ${results.length}` } }] : JSON.stringify(results);
    });

  test("kill -9 at 20 seeded points loses no run and repeats no finished step", { timeout: 400_000 }, async () => {
    const model = await director();
    const options = {
      cwd: folder({ "a.gpt": source("Metadata: background: true\n") }),
      env: { ...model.env, PAUSE: "0.1" },
    };
    const points = fc.sample(fc.tuple(fc.nat(9), fc.nat(150)), { seed: 7, numRuns: 20, unbiased: true });
    let server = await serve(["."], options);
    let interruptions = 0;
    for (const [afterLines, milliseconds] of points) {
      const log = join(folder(), "log");
      const runId = await start(await connect(server.url), "job", { log });
      await eventually(() => lines(log).length >= afterLines);
      await sleep(milliseconds);
      await server.stop("SIGKILL");
      server = await serve(["."], options);
      const run = await status(await connect(server.url), runId);
      expect(run.status).toBe("succeeded");
      const results = run.result.structuredContent.items as string[];
      expect(results).toEqual(
        STEPS.map((name, n) =>
          name === "safe" ? `did step ${n}` : expect.stringMatching(`^did step ${n}$|interrupted`),
        ),
      );
      interruptions += results.filter((text) => text.includes("interrupted")).length;
      // Only the one step that was under way may start twice, and only if that is harmless.
      const seen = lines(log);
      const repeated = seen.filter((line, index) => seen.indexOf(line) !== index);
      expect(repeated.length, seen.join()).toBeLessThanOrEqual(1);
      for (const line of repeated) {
        expect(line).toMatch(/^model|^step [02]/);
        expect(seen.lastIndexOf(line) - seen.indexOf(line), seen.join()).toBe(1);
      }
    }
    expect(interruptions).toBeGreaterThan(0);
    await model.close();
  });

  test("SIGTERM lets the step finish, and a call that became a run repeats nothing from before that", async () => {
    const model = await director();
    const options = { cwd: folder({ "a.gpt": source("") }), env: { ...model.env, PAUSE: "1" } };
    const [first, log] = [await serve([".", "--background-after", "1.5"], options), join(folder(), "log")];
    const runId = await start(await connect(first.url), "job", { log });
    await eventually(() => lines(log).includes("step 1"));
    await first.stop();
    expect(lines(log)).not.toContain("model 4");
    const run = await status(await connect((await serve(["."], options)).url), runId);
    expect(run.result.structuredContent.items).toEqual(STEPS.map((_, n) => `did step ${n}`));
    expect(lines(log)).toEqual([...STEPS.flatMap((_, n) => [`model ${n}`, `step ${n}`]), "model 4"]);
    await model.close();
  });
});
