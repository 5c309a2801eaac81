import { type Limits, untilAborted } from "../base/index.js";
import type { McpListing, McpServer, Tool, ToolOf } from "../loader/index.js";
import type { Call } from "./call.js";
import { Environment } from "./environment.js";
import type { McpConnection, McpServices } from "./mcp-connection.js";
import { Processes } from "./process/processes.js";
import type { Policy } from "./types.js";

async function open(owner: Tool, server: McpServer, services: McpServices): Promise<McpConnection> {
  const { McpConnection } = await import("./mcp-connection.js");
  return new McpConnection(owner, server, services).open();
}

/** Asks a server for its tools in a session of its own, as loading comes before there is a runtime. */
export async function listMcpTools(
  owner: Tool,
  server: McpServer,
  limits: Limits,
  policy: Policy,
): Promise<McpListing> {
  const processes = new Processes(limits);
  try {
    const connection = await open(owner, server, { limits, processes, environment: new Environment(policy) });
    return await connection.list().finally(() => connection.close());
  } finally {
    await processes.close();
  }
}

/** The sessions with other MCP servers. Each opens on first use, and again on the next use after it ended. */
export class McpClients {
  readonly #opened = new Map<string, Promise<McpConnection>>();

  async get(call: Call, tool: ToolOf<"mcp">): Promise<McpConnection> {
    const { owner, server } = tool;
    const key = JSON.stringify([owner.id, server]);
    const known = this.#opened.get(key);
    const opening = known ?? open(owner, server, call.services);
    const forget = (): void => {
      if (this.#opened.get(key) === opening) this.#opened.delete(key);
    };
    if (!known) this.#opened.set(key, opening);
    if (!known) opening.catch(forget);
    const connection = await untilAborted(opening, call.signal);
    if (connection.usable || !known) return connection;
    forget();
    return this.get(call, tool);
  }

  close(): void {
    // One that is still opening must not hold up the end.
    for (const opening of this.#opened.values()) opening.then((connection) => connection.close()).catch(() => {});
    this.#opened.clear();
  }
}
