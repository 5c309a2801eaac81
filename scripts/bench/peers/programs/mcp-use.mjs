import { MCPServer } from "mcp-use";
import { z } from "zod";

const server = new MCPServer({ name: "bench", version: "1.0.0" });
for (let index = 0; index < 10; index++) {
  server.tool(
    { name: `echo${index}`, description: "Says the text back", inputSchema: z.object({ text: z.string() }) },
    async ({ text }) => ({ content: [{ type: "text", text }] }),
  );
}
await server.listen(Number(process.env.PORT), { host: "127.0.0.1" });
