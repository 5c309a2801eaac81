import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { GptserveError, overLimit, sendHttp, untilAborted } from "../base/index.js";
import { displayName, type Tool, type ToolOf } from "../loader/index.js";
import type { Call } from "./call.js";
import { toLaunch } from "./command-line.js";
import { credentialsOf } from "./credentials.js";
import { withDependencies } from "./dependencies/prepare.js";
import type { Variables } from "./environment.js";
import { Instances } from "./instances.js";
import { processFailure } from "./process/failure.js";

export interface Daemon {
  readonly origin: string;
  /** Lets the daemon tell our requests from those of other local programs. */
  readonly token: string;
  /** Gives it up, so that the next use starts a new one. */
  discard(): void;
}

/** The daemons that run. Each starts on first use, and again on the next use after it ended. */
export class Daemons {
  readonly #started = new Map<string, Promise<Daemon>>();
  readonly #tools = new Map<string, Tool>();
  readonly #instances = new Instances((key) => this.#discard(key));

  discard(chosen: (tool: Tool) => boolean): void {
    for (const [key, tool] of this.#tools) if (chosen(tool)) this.#discard(key);
  }

  #discard(key: string): void {
    this.#tools.delete(key);
    this.#started
      .get(key)
      ?.then((daemon) => daemon.discard())
      .catch(() => {});
  }

  /** A caller that gives up stops waiting, but the start goes on for the others. */
  async get(call: Call, tool: ToolOf<"daemon">): Promise<Daemon> {
    const { variables } = await credentialsOf(call, tool);
    const key = this.#instances.keyFor(tool.id, call.run.caller.id, variables);
    const forget = (): void => {
      if (this.#started.get(key) === daemon) this.#started.delete(key);
    };
    const daemon = this.#started.get(key) ?? start(call, tool, variables, forget);
    this.#started.set(key, daemon);
    this.#tools.set(key, tool);
    daemon.catch(forget);
    return untilAborted(daemon, call.signal);
  }
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

async function start(
  { services, run, secrets }: Call,
  tool: ToolOf<"daemon">,
  credentials: Variables,
  onEnd: () => void,
): Promise<Daemon> {
  const { environment, processes, limits, log } = services;
  const name = displayName(tool);
  const { variables, scriptDir } = await withDependencies(services, tool, environment.forTool(tool));
  const port = String(await freePort());
  const daemon = { origin: `http://127.0.0.1:${port}`, token: randomBytes(32).toString("hex") };
  const own = { PORT: port, GPTSCRIPT_PORT: port, GPTSCRIPT_DAEMON_TOKEN: daemon.token };
  // Under `serve` a daemon is shared, so it learns each caller's workspace from the request instead.
  if (services.policy.trusted) variables.GPTSCRIPT_WORKSPACE_DIR = run.caller.workspace;
  const launch = { ...toLaunch(tool.command, { ...variables, ...credentials, ...own }), scriptDir };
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
  const discard = (): void => {
    running.stop();
    onEnd();
  };
  const deadline = AbortSignal.timeout(limits.daemonStartTimeout * 1000);
  const probe = { url: daemon.origin + tool.readyPath, headers: { "x-gptscript-daemon-token": daemon.token } };
  for (let pause = 10; ; pause = Math.min(pause * 1.3, 100)) {
    const reply = await sendHttp(probe, { limits, signal: deadline, maxRedirects: 0 }).catch(() => undefined);
    // A path that the author named is a readiness check. On "/", any sign of life will do.
    if (reply && reply.status < (tool.readyPath === "/" ? 500 : 300)) return { ...daemon, discard };
    if (failure)
      throw new GptserveError(failure.code, `the daemon did not start: ${failure.reason}`, { fix: failure.fix });
    if (deadline.aborted) {
      running.stop();
      throw overLimit(`"${name}" does not answer GET ${tool.readyPath} on $PORT: it`, "daemonStartTimeout", limits);
    }
    await sleep(pause);
  }
}
