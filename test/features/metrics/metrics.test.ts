import { expect, test } from "vitest";
import { folder } from "../../support/files.js";
import { call, connect, serve } from "../../support/serve.js";

const app = folder({ "hi.gpt": "Name: hi\n\n#!sys.echo\nhi", "bad.gpt": "Name: bad\n\n#!/bin/sh\nexit 1" });
const server = await serve([app, "--metrics-token", "scraper-token"]);
const scrape = (headers = {}) => fetch(`${server.origin}/metrics`, { headers });

test("counts calls by tool and outcome, and no unknown name", async () => {
  const client = await connect(server.url);
  for (const name of ["hi", "hi", "bad"]) await call(client, name);
  await expect(call(client, "invented")).rejects.toThrow();
  const text = await (await scrape()).text();
  expect(text.split("\n")).toEqual(
    expect.arrayContaining([
      'gptserve_calls_total{tool="hi",outcome="ok"} 2',
      'gptserve_calls_total{tool="bad",outcome="failed"} 1',
      'gptserve_call_duration_seconds_bucket{le="+Inf",tool="hi"} 2',
      'gptserve_call_duration_seconds_count{tool="bad"} 1',
      'gptserve_runs{status="queued"} 0',
      expect.stringMatching(/^nodejs_heap_size_used_bytes \d+$/),
      expect.stringMatching(/^nodejs_eventloop_lag_p99_seconds [\d.e-]+$/),
      expect.stringMatching(/^process_resident_memory_bytes \d+$/),
    ]),
  );
  expect(text).not.toContain("invented");
});

test.each([
  ["", 403],
  ["Bearer wrong", 403],
  ["Bearer scraper-token", 200],
])("through a proxy, %j gets %i", async (authorization, status) => {
  expect((await scrape({ via: "1.1 proxy", authorization })).status).toBe(status);
});
