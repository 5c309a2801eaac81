import { messageOf } from "../base/index.js";
import type { Call } from "./call.js";
import { Reach } from "./files/reach.js";
import type { Variables } from "./process/environment.js";
import { serveOnLoopback } from "./process/loopback.js";

/**
 * A shim that a command runs asks us over loopback, so it needs neither the database's address nor the model's key.
 * The answer is one JSON value a line; the last holds `result` or `error`.
 */
export async function withRelay<Result>(call: Call, run: (variables: Variables) => Promise<Result>): Promise<Result> {
  const { relay } = call.services;
  if (!relay) return run({});
  const { url, token, close } = await serveOnLoopback(async (body, response, signal) => {
    const report = (event: object): void => void response.write(`${JSON.stringify(event)}\n`);
    try {
      report({ result: await relay(body, { reach: new Reach(call, call.tool.dir), signal, report }) });
    } catch (error) {
      report({ error: messageOf(error) });
    }
    response.end();
  });
  try {
    return await run({ GPTSERVE_RELAY_URL: url, GPTSERVE_RELAY_TOKEN: token });
  } finally {
    close();
  }
}
