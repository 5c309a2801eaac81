import { setTimeout as sleep } from "node:timers/promises";
import { GptserveError, type Logger, messageOf } from "../../base/index.js";
import type { AgentRequest } from "./agent.js";
import { runSession, type SessionEnd, TOKEN_PAGE } from "./session.js";

export interface TunnelSettings {
  readonly tunnelDomain: string | undefined;
  readonly tunnelServer: string | undefined;
  readonly tunnelTimeout: number;
}

export interface Tunnel {
  /** The latest one: ngrok may give another after an outage. */
  readonly url: string;
  /** Why it is down, in words that anyone may read. */
  readonly problem: string | undefined;
  close(): Promise<void>;
}

const OTHER_WAY = "Or start a tunnel yourself, and pass its address with --public-url.";
/** From the start of one try to the start of the next. */
const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 10_000;
/** Only a session that lasted this long resets the pause, so that one that keeps falling over is not hurried. */
const STEADY_MS = 60_000;
const FIRST_REMINDER_MS = 60_000;
const LONGEST_REMINDER_MS = 3_600_000;

/** Publishes `origin` through ngrok, and keeps it published. Only the first try may fail. */
export async function openTunnel(origin: string, settings: TunnelSettings, log: Logger): Promise<Tunnel> {
  const token = process.env.NGROK_AUTHTOKEN?.trim();
  if (!token) {
    throw new GptserveError("unavailable", "--tunnel needs an ngrok account, and NGROK_AUTHTOKEN is not set", {
      fix: `Set it to the token from ${TOKEN_PAGE}. ${OTHER_WAY}`,
    });
  }
  const request: AgentRequest = {
    origin,
    token,
    // People paste the whole URL.
    domain: settings.tunnelDomain?.replace(/^https?:\/\/|\/.*$/gi, ""),
    server: settings.tunnelServer,
    authorities: process.env.NGROK_CONNECT_CAS?.trim(),
  };
  const tunnel = new ReconnectingTunnel(request, settings.tunnelTimeout, log);
  await tunnel.open();
  return tunnel;
}

class ReconnectingTunnel implements Tunnel {
  readonly #request: AgentRequest;
  readonly #timeoutSeconds: number;
  readonly #log: Logger;
  readonly #closing = new AbortController();
  #reconnecting: Promise<void> | undefined;
  #outage: Outage | undefined;
  url = "";

  constructor(request: AgentRequest, timeoutSeconds: number, log: Logger) {
    this.#request = request;
    this.#timeoutSeconds = timeoutSeconds;
    this.#log = log;
  }

  get problem(): string | undefined {
    return this.#outage?.summary;
  }

  open(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#reconnecting = this.#run(resolve).then(({ reason, fix }) => {
        if (this.url) return this.#reconnect();
        reject(
          new GptserveError("unavailable", `the ngrok tunnel did not open: ${reason}`, { fix: `${fix} ${OTHER_WAY}` }),
        );
      });
    });
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#reconnecting;
  }

  async #reconnect(): Promise<void> {
    const { signal } = this.#closing;
    for (let pause = FIRST_PAUSE_MS; !signal.aborted; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
      const started = performance.now();
      let hasOpened = false;
      const end = await this.#run(() => {
        hasOpened = true;
      });
      if (signal.aborted) return;
      if (!hasOpened) this.#outage?.noteFailure(end);
      const lasted = performance.now() - started;
      if (hasOpened && lasted > STEADY_MS) pause = FIRST_PAUSE_MS;
      await sleep(Math.max(0, pause - lasted), undefined, { signal }).catch(() => {});
    }
  }

  async #run(onOpen: () => void): Promise<SessionEnd> {
    try {
      return await runSession({
        request: this.#request,
        timeoutSeconds: this.#timeoutSeconds,
        signal: this.#closing.signal,
        onOpen: (url) => {
          this.#opened(url);
          onOpen();
        },
        onLost: (reason) => {
          this.#outage = new Outage(reason, this.#log);
        },
      });
    } catch (error) {
      return { reason: `its process cannot start: ${messageOf(error)}`, fix: "Check the machine's free memory." };
    }
  }

  #opened(url: string): void {
    this.#outage?.end();
    this.#outage = undefined;
    if (this.url && url !== this.url) {
      this.#log.warn(
        `the tunnel's address changed from ${this.url} to ${url}. ` +
          "Put the new one in the connector's URL, and set --tunnel-domain to keep it fixed.",
      );
    }
    this.url = url;
  }
}

/** Tells the log of one outage: its start, each new kind of failure, ever rarer reminders, and its end. */
class Outage {
  readonly #log: Logger;
  readonly #started = performance.now();
  readonly #loggedCodes = new Set<string | undefined>();
  #remindAt = FIRST_REMINDER_MS;
  /** ngrok's code for its latest refusal. Its message may name the account, so only the log gets that. */
  #code: string | undefined;

  constructor(reason: string, log: Logger) {
    this.#log = log;
    log.warn(`the tunnel is down: ${reason}. Reconnecting.`);
  }

  get summary(): string {
    const refusal = this.#code ? `, and ngrok refuses it with ${this.#code}` : "";
    return `The tunnel has been down for ${this.#seconds()} s${refusal}.`;
  }

  noteFailure({ reason, fix }: SessionEnd): void {
    this.#code = /ERR_NGROK_\d+/.exec(reason)?.[0];
    const elapsed = performance.now() - this.#started;
    if (this.#loggedCodes.has(this.#code) && elapsed < this.#remindAt) return;
    this.#loggedCodes.add(this.#code);
    this.#remindAt = elapsed + Math.min(Math.max(elapsed, FIRST_REMINDER_MS), LONGEST_REMINDER_MS);
    this.#log.warn(`the tunnel is still down after ${this.#seconds()} s: ${reason}. Still trying. ${fix}`);
  }

  end(): void {
    this.#log.info(`the tunnel is back after ${this.#seconds()} s`);
  }

  #seconds(): number {
    return Math.round((performance.now() - this.#started) / 1000);
  }
}
