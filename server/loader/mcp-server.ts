import { GptserveError, isObject, type JsonObject, type JsonSchema, type Location, messageOf } from "../base/index.js";

/** The server that an `#!mcp` body describes. Its texts may still hold `${VARIABLES}`. */
export interface McpServer {
  /** The program and its arguments; empty for a server at `url`. */
  readonly argv: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  readonly url?: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly allowedTools?: readonly string[];
  readonly disableInstruction: boolean;
}

/** An entry of another server's `tools/list`. */
export interface RemoteTool {
  readonly name: string;
  readonly title?: string;
  readonly description?: string;
  readonly inputSchema: JsonSchema;
  readonly outputSchema?: JsonSchema;
  readonly annotations?: {
    readonly title?: string;
    readonly readOnlyHint?: boolean;
    readonly destructiveHint?: boolean;
    readonly idempotentHint?: boolean;
    readonly openWorldHint?: boolean;
  };
}

export interface McpListing {
  readonly tools: readonly RemoteTool[];
  readonly instructions?: string;
}

export function readMcpServer(text: string, at: Location): McpServer {
  const refuse = (reason: string): never => {
    const fix = 'Write {"command": …, "args": […], "env": {…}} or {"url": …, "headers": {…}}.';
    throw new GptserveError("invalid", `the server entry after "#!mcp" ${reason}`, { at, fix });
  };
  const entry = entryIn(text, refuse);
  const string = (key: string): string | undefined => {
    const value = entry[key] ?? "";
    return typeof value === "string" ? value || undefined : refuse(`needs text for "${key}"`);
  };
  const list = (key: string, value = entry[key] ?? []): string[] =>
    Array.isArray(value) && value.every((item) => typeof item !== "object")
      ? value.map(String)
      : refuse(`needs a list of texts for "${key}"`);
  // Upstream writes ["NAME=value"], and every other MCP client an object.
  const pairs = (key: string): Record<string, string> => {
    const value = entry[key];
    if (!isObject(value)) return Object.fromEntries(list(key).map(toPair));
    const values = list(key, Object.values(value));
    return Object.fromEntries(Object.keys(value).map((name, index) => [name, values[index] ?? ""]));
  };
  const command = string("command");
  const url = string("baseURL") ?? string("server") ?? string("url");
  if (!command && !url) refuse('has neither "command" nor "url"');
  return {
    argv: command ? [command, ...list("args")] : [],
    env: pairs("env"),
    url: command ? undefined : url,
    headers: pairs("headers"),
    allowedTools: entry.allowedTools ? list("allowedTools") : undefined,
    disableInstruction: entry.disableInstruction === true,
  };
}

/** A bare NAME passes the owner's variable on. */
function toPair(text: string): [string, string] {
  const [name = "", value = `\${${name}}`] = text.split(/=(.*)/s, 2);
  return [name, value];
}

function entryIn(text: string, refuse: (reason: string) => never): JsonObject {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    refuse(`is not JSON: ${messageOf(error)}`);
  }
  const entries = isObject(json) && isObject(json.mcpServers) ? Object.values(json.mcpServers) : [json];
  if (entries.length !== 1) refuse(`names ${entries.length} servers, but a tool stands for one`);
  return entries.find(isObject) ?? refuse("is not an object");
}
