// Eight commands print 16 MB each at once. Reports the server's CPU time, peak memory and longest stall. Linux only.
// Usage: npm run bench:output [-- PATH/TO/gptserve.js]
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { family, scratchFile, start } from "./peers/processes.js";

const CALLS = 8;
const BYTES = 16_000_000;
const cli = process.argv[2] ?? new URL("../../dist/bundle/gptserve.js", import.meta.url).pathname;

const row = { id: 12345, name: "A row of a large report", tags: ["red", "green"], price: 19.5 };
const rowBytes = JSON.stringify(row).length + 1;
const OUTPUTS = {
  lines: "a line of a long log, as a build or a query prints it, with its end\n".repeat(BYTES / 70),
  json: JSON.stringify(Array.from({ length: BYTES / rowBytes }, () => row)),
};

/** In a thread of its own, so that reading the replies here is not taken for a stall there. */
const PROBE = `
  const { parentPort, workerData } = require("node:worker_threads");
  (async () => {
    for (;;) {
      const before = performance.now();
      await (await fetch(workerData + "/healthz")).text();
      parentPort.postMessage(performance.now() - before);
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
  })();`;

function usage(pid: number): { seconds: number; megabytes: number } {
  const total = { seconds: 0, megabytes: 0 };
  for (const member of family(pid)) {
    const fields = readFileSync(`/proc/${member.pid}/stat`, "utf8").split(" ");
    total.seconds += (Number(fields[13]) + Number(fields[14])) / 100;
    total.megabytes += Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${member.pid}/status`, "utf8"))?.[1]) / 1024;
  }
  return total;
}

async function call(origin: string, name: string): Promise<string> {
  const reply = await fetch(`${origin}/mcp`, {
    method: "POST",
    headers: { "content-type": "application/json", accept: "application/json" },
    body: JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params: { name } }),
  });
  return reply.text();
}

for (const [name, output] of Object.entries(OUTPUTS)) {
  const tools = `Name: small\n\n#!/bin/echo\n---\nName: large\n\n#!/bin/cat ${scratchFile(`${name}.txt`, output)}\n`;
  const file = scratchFile(`${name}.gpt`, tools);
  // With a key set, as most servers have, every output is searched for it.
  const command = ["env", "OPENAI_API_KEY=sk-0123456789abcdefghijklmnop", process.execPath, cli, "serve", file];
  const server = await start({ name, argv: (port) => [...command, "--port", `${port}`, "--background-after", "600"] });
  await call(server.origin, "small");
  const probe = new Worker(PROBE, { eval: true, workerData: server.origin, execArgv: [] });
  await sleep(1500);
  const waits: number[] = [];
  probe.on("message", (wait: number) => waits.push(wait));
  await sleep(50);
  waits.length = 0;
  const before = usage(server.pid);
  const replies = await Promise.all(Array.from({ length: CALLS }, () => call(server.origin, "large")));
  await sleep(100);
  await probe.terminate();
  const after = usage(server.pid);
  await server.stop();
  for (const reply of replies) assert(JSON.parse(reply).result.content[0].text === output, reply.slice(0, 300));
  const cpu = `${(after.seconds - before.seconds).toFixed(2)} s of CPU`;
  const memory = `peak ${after.megabytes.toFixed(0)} MB (${before.megabytes.toFixed(0)} before)`;
  console.log(`${name}: ${cpu}, ${memory}, slowest /healthz ${Math.max(...waits).toFixed(0)} ms`);
}
