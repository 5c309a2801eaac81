import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { hashOf, messageOf, tryParseJson } from "../base/index.js";
import type { Call } from "./call.js";
import { Reach } from "./files/reach.js";
import type { Variables } from "./process/environment.js";
import type { RelayHandler } from "./types.js";

const calls = new Map<string, { call: Call; handle: RelayHandler }>();
let origin: Promise<string> | undefined;

/**
 * A shim that a command runs asks us over loopback, so it needs neither the database's address nor the model's key.
 * Its token stands for this call, and ends with it.
 */
export async function withRelay<Result>(call: Call, run: (variables: Variables) => Promise<Result>): Promise<Result> {
  const handle = call.services.relay;
  if (!handle) return run({});
  origin ??= open();
  const token = randomUUID();
  const variables = { GPTSERVE_RELAY_URL: await origin, GPTSERVE_RELAY_TOKEN: token };
  const key = hashOf(`Bearer ${token}`);
  calls.set(key, { call, handle });
  try {
    return await run(variables);
  } finally {
    calls.delete(key);
  }
}

async function open(): Promise<string> {
  const server = createServer(answer).on("connection", (socket) => socket.unref());
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** One JSON value a line; the last holds `result` or `error`. */
async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
  const report = (event: object): void => void response.write(`${JSON.stringify(event)}\n`);
  const left = new AbortController();
  response.on("close", () => left.abort());
  const found = calls.get(hashOf(request.headers.authorization ?? ""));
  try {
    if (found) {
      const reach = new Reach(found.call, found.call.tool.dir);
      report({ result: await found.handle(tryParseJson(await text(request)), { reach, signal: left.signal, report }) });
    } else {
      response.statusCode = 401;
      report({ error: "the tool call that started this command has ended" });
    }
  } catch (error) {
    report({ error: messageOf(error) });
  }
  response.end();
}
