import { GptserveError, type Problem, toProblem } from "../base/index.js";
import { plainTool } from "./gpt-unit.js";
import type { McpServer, RemoteTool } from "./mcp-server.js";
import { readOptions, withOverrides } from "./metadata.js";
import { displayName } from "./names.js";
import type { LoadOptions } from "./options.js";
import { NO_PARAMETERS } from "./parameters.js";
import type { Link, Tool, Unit, Unlinked } from "./tool.js";

/** The metadata of an `#!mcp` tool that holds for each of its server's tools. */
const INHERITED = /^(?:timeout|expose|scopes|background)$/i;

/** Asks the server of each `#!mcp` tool for its tools, which that tool then shares. */
export async function withMcpTools(unit: Unit, options: LoadOptions): Promise<Unit> {
  const problems = [...unit.problems];
  const expand = async (entry: Unlinked): Promise<Unlinked> => {
    const { tool } = entry;
    if (tool.kind !== "bundle" || !tool.server) return entry;
    try {
      return await withMembers(entry, tool.server, options, problems);
    } catch (error) {
      return { ...entry, failure: toProblem(error, tool.at()) };
    }
  };
  const own = await Promise.all(unit.tools.map(expand));
  // A server's tool can be referred to by name too, unless the file already has that name.
  const taken = new Set(own.map(({ tool }) => tool.name.toLowerCase()));
  const isFree = (name: string): boolean => !taken.has(name) && Boolean(taken.add(name));
  const members = own.flatMap((entry) => entry.members ?? []);
  const named = members.filter(({ tool }) => tool.kind === "mcp" && isFree(tool.name.toLowerCase()));
  return { ...unit, tools: [...own, ...named], problems };
}

async function withMembers(entry: Unlinked, server: McpServer, load: LoadOptions, found: Problem[]): Promise<Unlinked> {
  const owner = entry.tool;
  if (!load.listMcpTools) throw new GptserveError("unavailable", "MCP servers cannot be reached from here");
  const { tools, instructions } = await load.listMcpTools(owner, server);
  const { allowedTools = ["*"] } = server;
  const shared = tools
    .filter(({ name }) => name && (allowedTools.includes("*") || allowedTools.includes(name)))
    // Upstream shows a model the annotated title in place of the name, and prompts rely on that.
    .map((remote) => linkTo(memberOf(owner, server, remote, load, found), remote.annotations?.title || undefined));
  const context = instructions && !server.disableInstruction ? [linkTo(contextOf(owner, instructions))] : [];
  return {
    ...entry,
    // The same object that its tools point to, so that they see its credentials once it is linked.
    tool: Object.assign(owner, { links: { export: shared, exportContext: context } }),
    members: [...shared, ...context].map(({ tool }) => ({ tool, references: [] })),
  };
}

/** Nobody wrote this reference, so it has no text. */
function linkTo(tool: Tool, alias?: string): Link {
  return { tool, reference: { text: "", subject: tool.name, target: tool.name, alias } };
}

function partOf(owner: Tool, name: string): Tool {
  return { ...plainTool(owner.source, name), id: `${owner.id}:${name}`, dir: owner.dir, at: owner.at };
}

function contextOf(owner: Tool, instructions: string): Tool {
  const text = `The MCP server "${displayName(owner)}" says this about its tools:\n${instructions}`;
  return { ...partOf(owner, "server instructions"), kind: "echo", text, settings: { type: "context" } };
}

function memberOf(owner: Tool, server: McpServer, remote: RemoteTool, load: LoadOptions, problems: Problem[]): Tool {
  const inherited = Object.fromEntries(Object.entries(owner.metadata).filter(([key]) => INHERITED.test(key)));
  const metadata = withOverrides(remote.name, inherited, load);
  const { $schema: _dialect, ...keywords } = remote.inputSchema;
  const schema = { ...NO_PARAMETERS, ...keywords };
  const hints = remote.annotations ?? {};
  return {
    ...partOf(owner, remote.name),
    kind: "mcp",
    server,
    owner,
    description: remote.description ?? "",
    metadata,
    options: {
      title: remote.title ?? hints.title,
      readOnly: hints.readOnlyHint,
      destructive: hints.destructiveHint,
      idempotent: hints.idempotentHint,
      openWorld: hints.openWorldHint,
      outputSchema: remote.outputSchema,
      ...readOptions(metadata, owner.at, problems, inherited),
      result: "mcp",
    },
    // Arguments are not checked here: the server does that, in whichever dialect its schema is.
    inputSchema: () => schema,
  };
}
