// The `knowledge` on a command's PATH. It has no flag that names a store: the server or run that started it does the work.
import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import { createInterface } from "node:readline";
import { Command } from "commander";
import { GptserveError, messageOf } from "../../../base/index.js";
import type { Action, ActionEvent } from "./actions.js";
import { defineCommands } from "./subcommands.js";

async function relay(action: Action, report: (event: ActionEvent) => void): Promise<unknown> {
  const { GPTSERVE_RELAY_URL: url, GPTSERVE_RELAY_TOKEN: token } = process.env;
  if (!url) {
    throw new GptserveError("unavailable", "this knowledge program works only in a command tool", {
      fix: 'Elsewhere, use "gptserve knowledge".',
    });
  }
  const sent = request(url, { method: "POST", agent: false, headers: { authorization: `Bearer ${token}` } });
  const [input] = (await once(sent.end(JSON.stringify({ action, cwd: process.cwd() })), "response")) as [
    IncomingMessage,
  ];
  if (input.statusCode === 401) throw new GptserveError("failed", "the tool call that started this command has ended");
  for await (const line of createInterface({ input })) {
    const event = JSON.parse(line) as ActionEvent | { result: unknown } | { error: string };
    if ("result" in event) return event.result;
    if ("error" in event) throw new GptserveError("failed", event.error);
    report(event);
  }
  throw new GptserveError("unavailable", "gptserve stopped before it answered");
}

process.stdout.on("error", () => {});

try {
  const program = new Command("knowledge");
  defineCommands(program, { lastIsText: true, perform: relay });
  await program.parseAsync();
} catch (error) {
  console.error(`error: ${messageOf(error)}`);
  process.exitCode = 1;
}
