import { echoCall } from "./calls.js";
import { ERAS } from "./client.js";
import { EXPRESS, echoTools, mcpUse, oursWith } from "./contenders.js";
import { compare, loadOn } from "./load.js";
import { start, stopAll } from "./processes.js";
import { type Options, target } from "./report.js";

export async function echo(options: Options): Promise<void> {
  const peer = options.peers ? await start(mcpUse()) : undefined;
  const express = await start(EXPRESS);
  const few = await start(oursWith("few.gpt", echoTools(10), "gptserve, 10 tools"));
  const many = await start(oursWith("many.gpt", echoTools(1000), "gptserve, 1,000 tools"));
  const floor = { ...loadOn(express, ERAS[0], echoCall("echo9"), { handshake: false }), name: express.name };
  const rows = ERAS.map((era) => ({
    era,
    ten: loadOn(few, era, echoCall("echo9")),
    thousand: loadOn(many, era, echoCall("echo999")),
    rival: peer && loadOn(peer, era, echoCall("echo9")),
  }));
  const loads = rows.flatMap(({ ten, thousand, rival }) => [ten, thousand, ...(rival ? [rival] : [])]);
  const rateOf = await compare([floor, ...loads], options);
  for (const { era, ten, thousand, rival } of rows) {
    target(`${era}, 1,000 tools / bare Express`, rateOf(thousand) / rateOf(floor), "at least", 0.5);
    if (rival) target(`${era}, 1,000 tools / mcp-use`, rateOf(thousand) / rateOf(rival), "at least", 3.5);
    target(`${era}, 1,000 tools / 10 tools`, rateOf(thousand) / rateOf(ten), "at least", 0.9);
  }
  await stopAll([express, few, many, ...(peer ? [peer] : [])]);
}
