import { Client as ModernClient, StreamableHTTPClientTransport as ModernTransport } from "@modelcontextprotocol/client";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { afterAll } from "vitest";
import { type CliOptions, eventually, startCli } from "./cli.js";

const cleanUps: (() => Promise<unknown>)[] = [];
afterAll(async () => {
  await Promise.allSettled(cleanUps.map((cleanUp) => cleanUp()));
});

export type Served = Awaited<ReturnType<typeof serve>>;

/** Starts `gptserve serve` on a free port. It is stopped when the test file ends, if not before. */
export async function serve(args: string[], options?: CliOptions & { command?: string }) {
  const { child, printed, exited } = startCli([options?.command ?? "serve", "--port", "0", ...args], options);
  const log = () => printed.stdout + printed.stderr;
  const stop = async (signal: NodeJS.Signals = "SIGTERM") => {
    child.kill(signal);
    await exited;
  };
  cleanUps.push(stop);
  const url = await eventually(() => {
    if (child.exitCode !== null) throw new Error(`the server exited with ${child.exitCode}:\n${log()}`);
    return /MCP endpoint: (\S+)\n/.exec(printed.stdout)?.[1];
  }, 150);
  return { url, origin: new URL(url).origin, log, stop, exited, pid: child.pid as number };
}

export const ERAS = ["legacy", "modern"] as const;

/** The official client of an era. Both have the methods that tests use. */
export async function connect(url: string, era: (typeof ERAS)[number] = "legacy"): Promise<Client> {
  const info = { name: "test", version: "1" };
  if (era === "modern") {
    const client = new ModernClient(info, { versionNegotiation: { mode: { pin: "2026-07-28" } } });
    await client.connect(new ModernTransport(new URL(url)));
    cleanUps.push(() => client.close());
    return client as unknown as Client;
  }
  const client = new Client(info);
  await client.connect(new StreamableHTTPClientTransport(new URL(url)));
  cleanUps.push(() => client.close());
  return client;
}

/** Calls a tool, and adds the result's text as `text`. */
export async function call(client: Client, name: string, args: Record<string, unknown> = {}) {
  const result = await client.callTool({ name, arguments: args });
  const parts = result.content as { text?: string }[];
  return { ...result, text: parts.map((part) => part.text ?? "").join("") };
}

/** One JSON-RPC request over plain HTTP, for what the clients hide. */
export function post(url: string, body: unknown, headers: Record<string, string> = {}, signal?: AbortSignal) {
  return fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", accept: "application/json, text/event-stream", ...headers },
    body: typeof body === "string" ? body : JSON.stringify({ jsonrpc: "2.0", id: 1, ...(body as object) }),
    signal,
  });
}

/** The tools that are listed, without those for background runs and cut replies, which nearly every server has. */
export async function appTools(client: Client) {
  return (await client.listTools()).tools.filter(({ name }) => !/^gptserve_(?:run_|result$)/.test(name));
}
