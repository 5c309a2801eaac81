import { REVISIONS } from "./client.js";
import { EXPRESS, echoTools, mcpUse, NODE_HTTP, oursWith } from "./contenders.js";
import { compare, type Load } from "./load.js";
import { type Running, start, stopAll } from "./processes.js";
import { type Options, target } from "./report.js";
import { echoLoad } from "./wrk.js";

function bareLoad(server: Running): Load {
  return { ...echoLoad(server, REVISIONS[0], { tool: "echo9", handshake: false }), name: server.name };
}

export async function echo(options: Options): Promise<void> {
  const peer = options.peers ? await start(mcpUse()) : undefined;
  const http = await start(NODE_HTTP);
  const express = await start(EXPRESS);
  const few = await start(oursWith(options, "few.gpt", echoTools(10), "gptserve, 10 tools"));
  const many = await start(oursWith(options, "many.gpt", echoTools(1000), "gptserve, 1,000 tools"));
  const [limit, floor] = [bareLoad(http), bareLoad(express)];
  const rows = REVISIONS.map((revision) => ({
    revision,
    ten: echoLoad(few, revision, { tool: "echo9" }),
    thousand: echoLoad(many, revision, { tool: "echo999" }),
    rival: peer && echoLoad(peer, revision, { tool: "echo9" }),
  }));
  const loads = rows.flatMap(({ ten, thousand, rival }) => [ten, thousand, ...(rival ? [rival] : [])]);
  const rateOf = await compare([limit, floor, ...loads], options);
  for (const { revision, ten, thousand, rival } of rows) {
    const against = (name: string, other: Load, bound?: number): void =>
      target(`Echo, 1,000 tools ÷ ${name}`, rateOf(thousand) / rateOf(other), "at least", bound, revision);
    against("bare Express", floor, 1);
    against("bare node:http", limit);
    if (rival) against("mcp-use, 10 tools", rival, 3.5);
    against("10 tools", ten, 0.9);
  }
  await stopAll([http, express, few, many, ...(peer ? [peer] : [])]);
}
