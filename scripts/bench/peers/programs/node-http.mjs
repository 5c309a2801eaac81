// The limit: Node's own server parses a JSON request and answers in JSON.
import { createServer } from "node:http";

createServer((request, response) => {
  const chunks = [];
  request.on("data", (chunk) => chunks.push(chunk));
  request.on("end", () => {
    const { id, params } = JSON.parse(Buffer.concat(chunks).toString());
    const content = [{ type: "text", text: params.arguments.text }];
    const json = JSON.stringify({ jsonrpc: "2.0", id, result: { content } });
    response.writeHead(200, { "content-type": "application/json", "content-length": Buffer.byteLength(json) });
    response.end(json);
  });
}).listen(Number(process.env.PORT), "127.0.0.1");
