import { GptserveError, type Limits, untilAborted } from "../base/index.js";
import type { McpListing, McpServer, Tool, ToolOf } from "../loader/index.js";
import type { Call } from "./call.js";
import { credentialsOf } from "./credentials.js";
import { Environment, type Variables } from "./environment.js";
import { Instances } from "./instances.js";
import type { McpConnection, McpServices } from "./mcp-connection.js";
import { Processes } from "./process/processes.js";
import type { Policy } from "./types.js";

async function open(owner: Tool, server: McpServer, services: McpServices): Promise<McpConnection> {
  const { McpConnection } = await import("./mcp-connection.js");
  return new McpConnection(owner, server, services).open();
}

/** The entry with credentials in its environment, and in place of each `${NAME}` that names one. */
function withCredentials(server: McpServer, credentials: Variables): McpServer {
  // The connection would read this as one of the owner's variables.
  if (Object.values(credentials).some((value) => value.includes("${"))) {
    throw new GptserveError("refused", 'a credential for an MCP server cannot hold "${"');
  }
  const fill = (text: string): string =>
    text.replace(/\$\{(\w+)\}/g, (match, name: string) =>
      Object.hasOwn(credentials, name) ? (credentials[name] ?? "") : match,
    );
  const fillAll = (values: McpServer["env"]): Variables =>
    Object.fromEntries(Object.entries(values).map(([key, value]) => [key, fill(value)]));
  const { argv, env, headers } = server;
  return { ...server, argv: argv.map(fill), env: { ...fillAll(env), ...credentials }, headers: fillAll(headers) };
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
  readonly #instances = new Instances((key) => this.#close(key));

  async get(call: Call, tool: ToolOf<"mcp">): Promise<McpConnection> {
    const { owner, server } = tool;
    const { variables } = await credentialsOf(call, owner);
    const key = this.#instances.keyFor(JSON.stringify([owner.id, server]), call.run.caller.id, variables);
    const known = this.#opened.get(key);
    const opening = known ?? open(owner, withCredentials(server, variables), call.services);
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
    for (const key of this.#opened.keys()) this.#close(key);
  }

  #close(key: string): void {
    // One that is still opening must not hold up the end.
    this.#opened
      .get(key)
      ?.then((connection) => connection.close())
      .catch(() => {});
    this.#opened.delete(key);
  }
}
