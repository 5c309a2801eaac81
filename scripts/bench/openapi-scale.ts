// Measures how start-up time and memory grow with the number of operations. Fails if either grows faster.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

interface Figures {
  readonly ms: number;
  readonly megabytes: number;
}

const CLI = fileURLToPath(new URL("../../dist/bundle/gptserve.js", import.meta.url));
const SIZES = [2, 1000, 3000, 10_000];
const ROUNDS = Number(process.argv[2] ?? 5);
/** Ten times the operations may cost this many times as much, beyond what an almost empty document costs. */
const MAX_GROWTH = 15;

/** Two operations and one schema a resource. The schemas form one cycle, so each reaches all the others. */
function documentOf(operations: number): object {
  const count = operations / 2;
  const paths: Record<string, object> = {};
  const schemas: Record<string, object> = {};
  const ref = (index: number): object => ({ $ref: `#/components/schemas/Thing${index % count}` });
  for (let index = 0; index < count; index++) {
    const name = { type: "string", description: `The name of a thing of kind ${index}.` };
    schemas[`Thing${index}`] = { type: "object", required: ["name"], properties: { name, next: ref(index + 1) } };
    const requestBody = { content: { "application/json": { schema: ref(index) } } };
    paths[`/things${index}/{id}`] = {
      parameters: [{ name: "id", in: "path", required: true, schema: { type: "integer" } }],
      get: { operationId: `get${index}`, summary: `Get a thing of kind ${index}` },
      put: { operationId: `put${index}`, summary: `Replace a thing of kind ${index}`, requestBody },
    };
  }
  return { openapi: "3.1.0", paths, components: { schemas } };
}

async function countTools(url: string): Promise<number> {
  const reply = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", accept: "application/json, text/event-stream" },
    body: JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/list" }),
  });
  const { tools } = ((await reply.json()) as { result: { tools: { name: string }[] } }).result;
  return tools.filter(({ name }) => !name.startsWith("gptserve_")).length;
}

async function measure(dir: string, size: number): Promise<Figures> {
  const start = performance.now();
  // Empty each time, or later rounds would start from the compiled document.
  const cache = mkdtempSync(join(dir, "cache-"));
  const args = [CLI, "serve", `${size}.json`, "--port", "0", "--data-dir", dir, "--cache-dir", cache];
  const child = spawn(process.execPath, args, { cwd: dir, stdio: ["ignore", "pipe", "ignore"] });
  const exited = once(child, "exit");
  try {
    for await (const line of createInterface(child.stdout)) {
      const url = /MCP endpoint: (\S+)/.exec(line)?.[1];
      if (!url) continue;
      if ((await countTools(url)) !== size) break;
      const ms = performance.now() - start;
      return { ms, megabytes: Number(String(execFileSync("ps", ["-o", "rss=", "-p", String(child.pid)]))) / 1024 };
    }
    throw new Error(`the server did not list ${size} tools`);
  } finally {
    child.kill();
    await exited;
  }
}

const dir = mkdtempSync(join(tmpdir(), "gptserve-bench-"));
const runs = new Map<number, Figures[]>(SIZES.map((size) => [size, []]));
try {
  for (const size of SIZES) writeFileSync(join(dir, `${size}.json`), JSON.stringify(documentOf(size)));
  for (let round = 0; round < ROUNDS; round++) for (const [size, all] of runs) all.push(await measure(dir, size));
} finally {
  rmSync(dir, { recursive: true });
}

function median(size: number, key: keyof Figures): number {
  const values = (runs.get(size) ?? []).map((run) => run[key]).sort((a, b) => a - b);
  return Math.round(values[values.length >> 1] ?? Number.NaN);
}

console.table(SIZES.map((size) => ({ size, ms: median(size, "ms"), megabytes: median(size, "megabytes") })));
for (const key of ["ms", "megabytes"] as const) {
  const growth = (median(10_000, key) - median(2, key)) / (median(1000, key) - median(2, key));
  console.log(`${key}: 10 times the operations cost ${growth.toFixed(1)} times as much (at most ${MAX_GROWTH})`);
  if (!(growth > 0 && growth <= MAX_GROWTH)) process.exitCode = 1;
}
