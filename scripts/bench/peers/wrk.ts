import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { findProgram } from "../../outside-programs.js";
import { commandCall, echoCall } from "./calls.js";
import { Connection, type Revision } from "./client.js";
import { CONNECTIONS, type Load, loadOn } from "./load.js";
import type { Running } from "./processes.js";

const SCRIPT = fileURLToPath(new URL("programs/echo.lua", import.meta.url));
/** The script puts each call's number in its place. */
const NUMBER = "@N@";
export const WRK = findProgram("wrk");

interface Echo {
  readonly tool: string;
  /** Whether the tool says back whatever it is sent. If not, it says its name. */
  readonly repeats?: boolean;
  readonly handshake?: boolean;
}

/**
 * Calls of a tool that answers with a known text, made by wrk where it is installed. A Node client takes so much of
 * the machine that a fast server and a slow one look alike.
 */
export function echoLoad(server: Running, revision: Revision, { tool, repeats, handshake = true }: Echo): Load {
  const byNode = loadOn(server, revision, repeats ? commandCall(tool) : echoCall(tool), { handshake });
  if (!WRK) return byNode;
  const run = async (seconds: number): Promise<number> => {
    const connection = new Connection(server.origin, revision);
    if (handshake) await connection.handshake();
    await connection.close();
    const text = repeats ? `text-${NUMBER}` : tool;
    const { headers, body } = connection.compose(NUMBER, "tools/call", { name: tool, arguments: { text } });
    const { stdout } = await promisify(execFile)(WRK, [
      ...["--threads=1", `--connections=${CONNECTIONS}`, `--duration=${seconds}`, "--timeout=60", `--script=${SCRIPT}`],
      ...Object.entries(headers).map(([name, value]) => `--header=${name}: ${value}`),
      ...[`${server.origin}/mcp`, "--", body.replace(`"${NUMBER}"`, NUMBER), text],
    ]);
    const [, right, microseconds] = /^right ([1-9]\d*) failed 0 microseconds (\d+)/m.exec(stdout) ?? [];
    if (!right) throw new Error(`a call to ${server.name} failed:\n${stdout}`);
    return (Number(right) * 1e6) / Number(microseconds);
  };
  return { ...byNode, run };
}
