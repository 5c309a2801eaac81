import { repoCall, repoTool } from "./calls.js";
import { ERAS, type Era } from "./client.js";
import { githubDocument, MOCK, openapiPeers, ours } from "./contenders.js";
import { compare, type Load, loadOn } from "./load.js";
import { type Running, start, stopAll } from "./processes.js";
import { type Options, target } from "./report.js";
import { listTools } from "./start-up.js";

async function operationLoad(server: Running, era: Era): Promise<Load> {
  return loadOn(server, era, repoCall(repoTool(await listTools(server, era))));
}

export async function github(options: Options): Promise<void> {
  const mock = await start(MOCK);
  const peers = await Promise.all((options.peers ? openapiPeers(mock.origin) : []).map(start));
  const server = await start(ours([githubDocument(), "--base-url", mock.origin]));
  const own = await Promise.all(ERAS.map((era) => operationLoad(server, era)));
  const rivals = await Promise.all(peers.map((peer) => operationLoad(peer, ERAS[0])));
  const rateOf = await compare([...own, ...rivals], options);
  const best = Math.max(...rivals.map(rateOf));
  if (options.peers) for (const load of own) target(`${load.name} / best peer`, rateOf(load) / best, "at least", 1.25);
  await stopAll([server, mock, ...peers]);
}
