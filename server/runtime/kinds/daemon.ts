import { untilAborted } from "../../base/index.js";
import type { ToolOf } from "../../loader/index.js";
import type { Call } from "../call.js";
import { credentialsOf } from "../credentials/resolve.js";
import { type Daemon, startDaemon } from "../process/daemon.js";

/** The running daemon for this caller. One who gives up stops waiting, but the start goes on for the others. */
export async function daemonFor(call: Call, tool: ToolOf<"daemon">): Promise<Daemon> {
  const { services, run, secrets } = call;
  const { variables: credentials } = await credentialsOf(call, tool);
  // Under `serve` a daemon is shared, so it learns each caller's workspace from the request instead.
  const workspace = services.policy.trusted && { GPTSCRIPT_WORKSPACE_DIR: run.caller.workspace };
  const starting = services.daemons.get({ server: tool.id, tool, user: run.caller.id, credentials }, (onEnd) =>
    startDaemon(services, tool, { variables: { ...workspace, ...credentials }, secrets, onEnd }),
  );
  return untilAborted(starting, call.signal);
}
