import { GptserveError, type Limits, untilAborted } from "../../base/index.js";
import type { McpListing, McpServer, Tool, ToolOf } from "../../loader/index.js";
import type { Call } from "../call.js";
import { credentialsOf } from "../credentials/resolve.js";
import { Environment, type Variables } from "../process/environment.js";
import { Processes } from "../process/processes.js";
import type { Policy } from "../types.js";
import type { McpConnection, McpServices } from "./connection.js";

async function open(
  owner: Tool,
  server: McpServer,
  services: McpServices,
  onEnd = (): void => {},
): Promise<McpConnection> {
  const { McpConnection } = await import("./connection.js");
  return new McpConnection(owner, server, services, onEnd).open();
}

/** The entry with credentials in its environment, and in place of each `${NAME}` that names one. */
function filledWith(credentials: Variables, server: McpServer): McpServer {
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

/** The open session with a tool's server, for this caller's credentials. */
export async function sessionFor(call: Call, { owner, server }: ToolOf<"mcp">): Promise<McpConnection> {
  const { variables: credentials } = await credentialsOf(call, owner);
  const use = { server: JSON.stringify([owner.id, server]), tool: owner, user: call.run.caller.id, credentials };
  const opening = call.services.mcpSessions.get(use, (onEnd) =>
    open(owner, filledWith(credentials, server), call.services, onEnd),
  );
  return untilAborted(opening, call.signal);
}
