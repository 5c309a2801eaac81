// The floor: Express parses a JSON request and answers in JSON.
import express from "express";

express()
  .post("/mcp", express.json(), ({ body }, response) => {
    response.json({
      jsonrpc: "2.0",
      id: body.id,
      result: { content: [{ type: "text", text: body.params.arguments.text }] },
    });
  })
  .listen(Number(process.env.PORT), "127.0.0.1");
