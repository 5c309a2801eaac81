import { request } from "node:http";

/** A request with headers that `fetch` will not send, such as Host. By default it is an MCP ping. */
export function rawRequest(url: string, headers: Record<string, string> = {}, method = "POST") {
  return new Promise<{ status: number; headers: Record<string, unknown>; text: string }>((resolve, reject) => {
    const sent = request(
      url,
      { method, headers: { "content-type": "application/json", ...headers } },
      async (response) => {
        resolve({
          status: response.statusCode as number,
          headers: response.headers,
          text: (await response.toArray()).join(""),
        });
      },
    );
    sent.on("error", reject).end(method === "POST" ? '{"jsonrpc":"2.0","id":1,"method":"ping"}' : undefined);
  });
}
