import { Client } from "undici";
import { AnswerStream } from "./answer-stream.js";

export const REVISIONS = ["2025-11-25", "2026-07-28"] as const;
export type Revision = (typeof REVISIONS)[number];
const [LEGACY, MODERN] = REVISIONS;
const CLIENT = { name: "bench", version: "1" };
const META = {
  "io.modelcontextprotocol/protocolVersion": MODERN,
  "io.modelcontextprotocol/clientCapabilities": {},
  "io.modelcontextprotocol/clientInfo": CLIENT,
};

/** Shared by all connections, because one peer mixes up sessions that use the same id. */
let lastId = 0;

interface Result {
  readonly isError?: boolean;
  readonly content?: readonly { readonly text?: string }[];
  readonly tools?: readonly { readonly name: string }[];
  readonly resources?: readonly { readonly uri: string }[];
  readonly nextCursor?: string;
}

interface Params {
  readonly name?: string;
  readonly uri?: string;
  readonly [other: string]: unknown;
}

interface Post {
  readonly headers: Record<string, string | undefined>;
  readonly body: string;
}

/** One keep-alive connection. It uses undici's lowest level, so that the load costs less than the server's work. */
export class Connection {
  private readonly http: Client;
  private readonly headers: Record<string, string>;
  private stream?: AnswerStream;

  constructor(
    private readonly origin: string,
    private readonly revision: Revision,
  ) {
    this.http = new Client(origin, { headersTimeout: 60_000, bodyTimeout: 60_000 });
    this.headers = {
      "content-type": "application/json",
      accept: "application/json, text/event-stream",
      "mcp-protocol-version": revision,
    };
  }

  /** A request as this connection would send it. */
  compose(id: number | string | undefined, method: string, params?: Params): Post {
    const message = { jsonrpc: "2.0", id, method, params };
    if (this.revision === LEGACY) return { headers: this.headers, body: JSON.stringify(message) };
    return {
      headers: { ...this.headers, "mcp-method": method, "mcp-name": params?.name ?? params?.uri },
      body: JSON.stringify({ ...message, params: { ...params, _meta: META } }),
    };
  }

  private post({ headers, body }: Post): Promise<string> {
    return new Promise((resolve, reject) => {
      const chunks: Buffer[] = [];
      let status = 0;
      this.http.dispatch(
        { path: "/mcp", method: "POST", headers, body },
        {
          onRequestStart: () => {},
          onResponseStart: (_, code, { "mcp-session-id": session }) => {
            status = code;
            if (session) this.headers["mcp-session-id"] = String(session);
          },
          onResponseData: (_, chunk) => chunks.push(chunk),
          onResponseEnd: () => {
            const text = Buffer.concat(chunks).toString();
            if (status < 300) resolve(text);
            else reject(new Error(`${this.origin} answered ${status}: ${text.slice(0, 300)}`));
          },
          onResponseError: (_, error) => reject(error),
        },
      );
    });
  }

  private async request(method: string, params: Params): Promise<Result> {
    const id = ++lastId;
    const sent = this.post(this.compose(id, method, params));
    const text = await (this.stream?.answerTo(sent) ?? sent);
    const json = text.startsWith("{") ? text : text.slice(text.lastIndexOf("data: {") + 6).split("\n", 1)[0];
    const reply = JSON.parse(json ?? "") as { id?: number; result?: Result };
    if (reply.id !== id || !reply.result || reply.result.isError)
      throw new Error(`${method} failed: ${text.slice(0, 300)}`);
    return reply.result;
  }

  async handshake(): Promise<void> {
    if (this.revision === MODERN) return void (await this.request("server/discover", {}));
    await this.request("initialize", { protocolVersion: LEGACY, capabilities: {}, clientInfo: CLIENT });
    await this.post(this.compose(undefined, "notifications/initialized"));
  }

  async listen(): Promise<void> {
    this.stream = new AnswerStream();
    await this.stream.open(`${this.origin}/mcp`, this.headers);
  }

  async toolNames(cursor?: string): Promise<string[]> {
    const { tools = [], nextCursor } = await this.request("tools/list", { cursor });
    return [...tools.map(({ name }) => name), ...(nextCursor ? await this.toolNames(nextCursor) : [])];
  }

  async readResources(): Promise<void> {
    const { resources = [] } = await this.request("resources/list", {});
    for (const { uri } of resources) await this.request("resources/read", { uri });
  }

  async call(name: string, args: object): Promise<string> {
    return (await this.request("tools/call", { name, arguments: args })).content?.[0]?.text ?? "";
  }

  close(): Promise<void> {
    this.stream?.close();
    return this.http.destroy();
  }
}
