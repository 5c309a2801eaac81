import type { ServerResponse } from "node:http";
import { EVENT_STREAM_HEADERS } from "../mcp/index.js";

const HEARTBEAT_MS = 15_000;
/** A reader this far behind is dropped, as it would otherwise hold ever more of our memory. */
const MAX_BACKLOG_BYTES = 32 * 1024 * 1024;

export type SendEvent = (data: string, fields?: { readonly event?: string; readonly id?: string | number }) => void;

/** Turns a response into a stream of server-sent events. `data` must be one line. */
export function openEventStream(response: ServerResponse): SendEvent {
  response.writeHead(200, EVENT_STREAM_HEADERS);
  response.flushHeaders();
  const write = (text: string): void => {
    if (response.writableLength > MAX_BACKLOG_BYTES) response.destroy();
    else if (!response.writableEnded) response.write(text);
  };
  const heartbeat = setInterval(() => write(": heartbeat\n\n"), HEARTBEAT_MS);
  response.once("close", () => clearInterval(heartbeat));
  return (data, fields = {}) =>
    write(
      `${Object.entries({ ...fields, data })
        .map(([name, value]) => `${name}: ${value}\n`)
        .join("")}\n`,
    );
}
