import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { GptserveError, overLimit, sendHttp } from "../../base/index.js";
import { displayName, type ToolOf } from "../../loader/index.js";
import type { Secrets } from "../credentials/secrets.js";
import { type ProcessServices, withDependencies } from "../dependencies/prepare.js";
import { toLaunch } from "./command-line.js";
import type { Variables } from "./environment.js";
import { processFailure } from "./failure.js";

export interface Daemon {
  readonly origin: string;
  /** Lets the daemon tell our requests from those of other local programs. */
  readonly token: string;
  /** Gives it up, so that the next use starts a new one. */
  close(): void;
}

interface Start {
  /** Added to its environment. */
  readonly variables: Variables;
  /** What to hide in its log. */
  readonly secrets: Secrets;
  readonly onEnd: () => void;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

export async function startDaemon(services: ProcessServices, tool: ToolOf<"daemon">, start: Start): Promise<Daemon> {
  const { secrets, onEnd } = start;
  const { environment, processes, limits, log } = services;
  const name = displayName(tool);
  const { variables, scriptDir } = await withDependencies(services, tool, environment.forTool(tool));
  const port = String(await freePort());
  const daemon = { origin: `http://127.0.0.1:${port}`, token: randomBytes(32).toString("hex") };
  const own = { PORT: port, GPTSCRIPT_PORT: port, GPTSCRIPT_DAEMON_TOKEN: daemon.token };
  const launch = { ...toLaunch(tool.command, { ...variables, ...start.variables, ...own }), scriptDir };
  let output = "";
  let failure: GptserveError | undefined;
  const running = processes.start(launch, (_stream, data) => {
    const text = secrets.hide(String(data)).replaceAll(daemon.token, "[secret]");
    output = (output + text).slice(-8000);
    log.info(`daemon ${name}: ${text.trimEnd()}`);
  });
  void running.exit.then((exit) => {
    failure = processFailure(name, exit, launch, output);
    onEnd();
  });
  const close = (): void => {
    running.stop();
    onEnd();
  };
  const deadline = AbortSignal.timeout(limits.daemonStartTimeout * 1000);
  const probe = { url: daemon.origin + tool.readyPath, headers: { "x-gptscript-daemon-token": daemon.token } };
  for (let pause = 10; ; pause = Math.min(pause * 1.3, 100)) {
    const reply = await sendHttp(probe, { limits, signal: deadline, maxRedirects: 0 }).catch(() => undefined);
    // A path that the author named is a readiness check. On "/", any sign of life will do.
    if (reply && reply.status < (tool.readyPath === "/" ? 500 : 300)) return { ...daemon, close };
    if (failure)
      throw new GptserveError(failure.code, `the daemon did not start: ${failure.reason}`, { fix: failure.fix });
    if (deadline.aborted) {
      running.stop();
      throw overLimit(`"${name}" does not answer GET ${tool.readyPath} on $PORT: it`, "daemonStartTimeout", limits);
    }
    await sleep(pause);
  }
}
