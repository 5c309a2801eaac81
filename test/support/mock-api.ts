import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";

export interface Received {
  method: string;
  /** The request target exactly as it came over the wire. */
  url: string;
  headers: IncomingHttpHeaders;
  body: Buffer;
  text: string;
}

export type MockApi = Awaited<ReturnType<typeof mockApi>>;

/** A loopback HTTP server that records each request. By default it answers `{"ok":true}`. */
export async function mockApi(answer?: (request: Received, response: ServerResponse) => unknown) {
  const requests: Received[] = [];
  const server = createServer(async (req, res) => {
    const chunks: Buffer[] = [];
    req.on("data", (chunk) => chunks.push(chunk));
    await new Promise((resolve) => req.on("end", resolve));
    const body = Buffer.concat(chunks);
    const received = { method: req.method ?? "", url: req.url ?? "", headers: req.headers, body, text: String(body) };
    requests.push(received);
    if (answer) await answer(received, res);
    else sendJson(res, { ok: true });
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address() as AddressInfo;
  return {
    url: `http://127.0.0.1:${port}`,
    port,
    requests,
    last: () => requests.at(-1) as Received,
    close: () => {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}

export function sendJson(response: ServerResponse, value: unknown, status = 200) {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(value));
}
