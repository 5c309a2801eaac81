// npx tsx scripts/bench/screens.ts DOCUMENT…
// Gives the table of docs/screens.md: how many of each document's operations the `app` widget's screens lead to.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import type { HomeScreen } from "../../server/features/screens/types.js";
import { type Described, reachFrom } from "./screen-walk.js";

const CLI = fileURLToPath(new URL("../../dist/bundle/gptserve.js", import.meta.url));

interface Result {
  readonly tools?: { name: string }[];
  readonly structuredContent?: unknown;
  readonly isError?: boolean;
  readonly _meta?: Record<string, unknown>;
}

async function ask(url: string, method: string, params?: object): Promise<Result> {
  const reply = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", accept: "application/json, text/event-stream" },
    body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
  });
  // A slow answer comes as a stream of events.
  const text = await reply.text();
  return (JSON.parse(/^data: (\{.*)$/m.exec(text)?.[1] ?? text) as { result: Result }).result;
}

async function measure(url: string): Promise<(string | number)[]> {
  const call = (name: string, args: object): Promise<Result> => ask(url, "tools/call", { name, arguments: args });
  const { tools = [] } = await ask(url, "tools/list");
  const names = tools.map(({ name }) => name).filter((name) => !name.startsWith("gptserve_"));
  if (names.length === 0) return [0];
  const started = performance.now();
  const home = (await call("gptserve_screen", {})).structuredContent as { screen: HomeScreen };
  const milliseconds = Math.round(performance.now() - started);
  const described = new Map<string, Described>();
  const sizes: number[] = [];
  for (const tool of names) {
    const { structuredContent, isError } = await call("gptserve_screen", { tool });
    if (isError) throw new Error(`"${tool}" has no screen`);
    described.set(tool, structuredContent as Described);
    // An unknown argument is refused before anything is sent, and a refusal carries the screen too.
    const { _meta } = await call(tool, { "no such argument": 1 });
    sizes.push(Buffer.byteLength(JSON.stringify(_meta?.["gptserve/screen"])));
  }
  const { offered, clicked } = reachFrom(home.screen, described);
  const share = ({ size }: ReadonlySet<string>): string => `${size} (${Math.floor((100 * size) / names.length)}%)`;
  sizes.sort((a, b) => a - b);
  return [names.length, share(offered), share(clicked), milliseconds, `${sizes[sizes.length >> 1]} / ${sizes.at(-1)}`];
}

// Stands in for every API, should a call get through.
const api = createServer((_request, response) => response.end("{}")).listen(0, "127.0.0.1");
await once(api, "listening");
const baseUrl = `http://127.0.0.1:${(api.address() as AddressInfo).port}`;
console.log("| Document | Operations | Offered | By clicks | First screen, ms | Bytes in `_meta`, median / most |");
for (const document of process.argv.slice(2)) {
  const dir = mkdtempSync(join(tmpdir(), "gptserve-screens-"));
  const flags = ["--port", "0", "--default-widget", "app", "--openapi-mode", "tools", "--data-dir", dir];
  const server = spawn(process.execPath, [CLI, "serve", document, ...flags, "--base-url", baseUrl], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  const exited = once(server, "exit");
  let url: string | undefined;
  for await (const line of createInterface(server.stdout)) {
    url = /MCP endpoint: (\S+)/.exec(line)?.[1];
    if (url) break;
  }
  server.stdout.resume();
  try {
    console.log(`| ${[basename(document), ...(url ? await measure(url) : ["not served"])].join(" | ")} |`);
  } finally {
    server.kill();
    await exited;
    rmSync(dir, { recursive: true, force: true });
  }
}
api.close();
