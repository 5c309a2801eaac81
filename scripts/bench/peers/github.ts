import { repoCall, repoTool } from "./calls.js";
import { REVISIONS, type Revision } from "./client.js";
import { githubDocument, MOCK, openapiPeers, ours } from "./contenders.js";
import { compare, type Load, loadOn } from "./load.js";
import { type Running, start, stopAll } from "./processes.js";
import { type Options, target } from "./report.js";
import { listTools } from "./start-up.js";

async function operationLoad(server: Running, revision: Revision): Promise<Load> {
  return loadOn(server, revision, repoCall(repoTool(await listTools(server, revision))));
}

/** wrk cannot wait for an answer on another connection, where one peer sends it, so all get the Node client. */
export async function github(options: Options): Promise<void> {
  const mock = await start(MOCK);
  const peers = await Promise.all((options.peers ? openapiPeers(mock.origin) : []).map(start));
  const server = await start(ours(options, [githubDocument(), "--base-url", mock.origin]));
  const own = await Promise.all(REVISIONS.map((revision) => operationLoad(server, revision)));
  const rivals = await Promise.all(peers.map((peer) => operationLoad(peer, REVISIONS[0])));
  const rateOf = await compare([...own, ...rivals], options);
  const best = Math.max(...rivals.map(rateOf));
  for (const [index, load] of options.peers ? own.entries() : [])
    target("GitHub calls ÷ best peer", rateOf(load) / best, "at least", 1.5, REVISIONS[index]);
  await stopAll([server, mock, ...peers]);
}
