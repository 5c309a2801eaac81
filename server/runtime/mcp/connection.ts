import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { SSEClientTransport } from "@modelcontextprotocol/sdk/client/sse.js";
import { StreamableHTTPClientTransport, StreamableHTTPError } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { type CallToolResult, McpError } from "@modelcontextprotocol/sdk/types.js";
import {
  codeOf,
  GptserveError,
  type JsonObject,
  LONGEST_TIMER,
  messageOf,
  overLimit,
  shorten,
  untilAborted,
  VERSION,
} from "../../base/index.js";
import { displayName, type McpListing, type McpServer, type RemoteTool, type Tool } from "../../loader/index.js";
import type { ProcessServices } from "../dependencies/prepare.js";
import { SupervisedTransport } from "./stdio.js";

export type McpServices = Pick<ProcessServices, "environment" | "processes" | "limits">;

/** Our signals bound each request, so the SDK's own minute must not. */
const NO_TIMEOUT = { timeout: LONGEST_TIMER };
/** Hiding a shorter value would garble messages, and protect nothing. */
const SHORTEST_SECRET = 6;

/** One session with another MCP server. */
export class McpConnection {
  readonly #owner: Tool;
  readonly #server: McpServer;
  readonly #services: McpServices;
  readonly #secrets = new Set<string>();
  readonly #onEnd: () => void;
  #isClosed = false;
  #client = newClient();
  #stdio: SupervisedTransport | undefined;

  /** `onEnd` is called once a new session is needed. */
  constructor(owner: Tool, server: McpServer, services: McpServices, onEnd: () => void) {
    this.#onEnd = onEnd;
    this.#owner = owner;
    this.#server = server;
    this.#services = services;
  }

  async open(): Promise<this> {
    await this.#starting(this.#connect());
    this.#client.onclose = this.#onEnd;
    return this;
  }

  list(): Promise<McpListing> {
    return this.#starting(this.#pages());
  }

  /** Undefined when the server has forgotten the session, and so did nothing. */
  async call(name: string, args: JsonObject, signal: AbortSignal): Promise<CallToolResult | undefined> {
    try {
      const options = { ...NO_TIMEOUT, signal };
      return (await this.#client.callTool({ name, arguments: args }, undefined, options)) as CallToolResult;
    } catch (error) {
      signal.throwIfAborted();
      const failure = this.#explain(error);
      if (error instanceof McpError) throw failure;
      const isForgotten = this.#client.transport?.sessionId && [400, 404].includes(statusOf(error));
      if (!isForgotten && statusOf(error) > 0) throw failure;
      await this.close();
      if (isForgotten) return undefined;
      throw failure;
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#onEnd();
    await Promise.allSettled([this.#client.close(), this.#stdio?.close()]);
  }

  async #starting<T>(work: Promise<T>): Promise<T> {
    const { limits } = this.#services;
    const deadline = AbortSignal.timeout(limits.mcpStartTimeout * 1000);
    try {
      return await untilAborted(work, deadline);
    } catch (error) {
      const silent = `the MCP server "${displayName(this.#owner)}" does not answer: it`;
      const failure = deadline.aborted ? overLimit(silent, "mcpStartTimeout", limits) : this.#explain(error);
      await this.close();
      throw failure;
    }
  }

  async #connect(): Promise<void> {
    const { environment, processes, limits } = this.#services;
    const { argv, env, url, headers } = this.#server;
    const expandAll = (values: McpServer["env"]): Record<string, string> =>
      Object.fromEntries(Object.entries(values).map(([key, value]) => [key, this.#expand(value)]));
    if (!url) {
      const variables = { ...environment.forTool(this.#owner), ...expandAll(env) };
      const launch = { argv: argv.map((word) => this.#expand(word)), env: variables, cwd: process.cwd() };
      this.#stdio = new SupervisedTransport(displayName(this.#owner), launch, processes, limits);
      return this.#client.connect(this.#stdio, NO_TIMEOUT);
    }
    const address = new URL(this.#expand(url));
    const options = { requestInit: { headers: expandAll(headers) } };
    try {
      await this.#client.connect(new StreamableHTTPClientTransport(address, options), NO_TIMEOUT);
    } catch (error) {
      // This is how a server of the older HTTP transport answers.
      if (this.#isClosed || ![400, 404, 405].includes(statusOf(error))) throw error;
      this.#client = newClient();
      await this.#client.connect(new SSEClientTransport(address, options), NO_TIMEOUT);
    }
  }

  async #pages(): Promise<McpListing> {
    const tools = new Map<string, RemoteTool>();
    for (let cursor: string | undefined, more = Boolean(this.#client.getServerCapabilities()?.tools); more; ) {
      const page = await this.#client.listTools({ cursor }, NO_TIMEOUT);
      for (const tool of page.tools) tools.set(tool.name, tool);
      cursor = page.nextCursor;
      more = Boolean(cursor);
    }
    return { tools: [...tools.values()], instructions: this.#client.getInstructions() };
  }

  #expand(text: string): string {
    return text.replace(/\$\{(\w+)\}/g, (_match, name: string) => {
      if (name === "GPTSCRIPT_TOOL_DIR") return this.#owner.dir;
      const value = process.env[name];
      if (value === undefined) {
        throw new GptserveError("unavailable", `its server entry needs ${name}`, { fix: "Set that variable." });
      }
      if (value.length >= SHORTEST_SECRET) this.#secrets.add(value);
      return value;
    });
  }

  #explain(error: unknown): GptserveError {
    const known = this.#stdio?.failure ?? (error instanceof GptserveError ? error : undefined);
    const detail = statusOf(error) > 0 ? `HTTP ${statusOf(error)}` : codeOf((error as Error | undefined)?.cause);
    let reason = known?.reason ?? `${messageOf(error)}${detail ? ` (${detail})` : ""}`;
    for (const secret of this.#secrets) reason = reason.replaceAll(secret, "[secret]");
    const message = `the MCP server "${displayName(this.#owner)}" failed: ${shorten(reason, 4000)}`;
    return new GptserveError(known?.code ?? "failed", message, { fix: known?.fix });
  }
}

function newClient(): Client {
  return new Client({ name: "gptserve", version: VERSION });
}

function statusOf(error: unknown): number {
  return (error instanceof StreamableHTTPError && error.code) || 0;
}
