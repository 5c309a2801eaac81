// An MCP server made with the official SDK. Run as a program, it speaks over its standard streams.
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { z } from "zod";

export const IMAGE = { type: "image", mimeType: "image/png", data: "iVBORw0KGgo=" };

export function sampleServer() {
  const server = new McpServer({ name: "sample", version: "1" }, { instructions: "Add with care." });
  const say = (text) => ({ content: [{ type: "text", text }] });
  const add = {
    title: "Addition",
    inputSchema: { a: z.number(), b: z.number() },
    outputSchema: { sum: z.number() },
    annotations: { readOnlyHint: true, openWorldHint: false },
  };
  server.registerTool("add", add, ({ a, b }) => ({ ...say(`It is ${a + b}`), structuredContent: { sum: a + b } }));
  server.registerTool("draw", {}, () => ({ content: [...say("A dot").content, IMAGE] }));
  server.registerTool("fail", {}, () => ({ ...say("No luck"), isError: true }));
  server.registerTool("env", {}, () => say(JSON.stringify({ ...process.env, pid: process.pid })));
  server.registerTool("crash", {}, () => process.exit(3));
  server.registerTool("hang", {}, () => new Promise(() => {}));
  return server;
}

if (process.argv[2] === "stdio") {
  console.log("A log line where it does not belong");
  // It stays when its input closes, as careless servers do.
  setInterval(() => {}, 1000);
  await sampleServer().connect(new StdioServerTransport());
}
