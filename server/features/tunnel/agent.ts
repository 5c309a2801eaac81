// Holds one ngrok session, in a process of its own. ngrok's library cannot cancel a connection that hangs, and its
// pauses between reconnects have no cap (0.05, 2.5, 125, 6,250 s). Ending the process ends all of that.
import type { SessionBuilder } from "@ngrok/ngrok";

export interface AgentRequest {
  /** The local server. */
  readonly origin: string;
  readonly token: string;
  readonly domain: string | undefined;
  readonly server: string | undefined;
  /** `trusted`, `host` or a PEM file. */
  readonly authorities: string | undefined;
}

export type AgentReport =
  | { readonly state: "open"; readonly url: string }
  | { readonly state: "resuming"; readonly reason: string }
  | { readonly state: "ended"; readonly reason: string; readonly fix?: string };

const HEARTBEAT_SECONDS = 5;
/** The library never gives up on a connection that has gone silent. */
const SILENCE_SECONDS = 20;
/** Its first three tries, then two heartbeats. Those tries are worth the wait, as they keep even a random URL. */
const RESUME_SECONDS = 9;

const report = (message: AgentReport): void => void process.send?.(message, () => {});
const textOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
const end = (reason: string, fix?: string): void => report({ state: "ended", reason, fix });

/** Has `builder`'s session report its health, from the call of the function that is returned. */
function watch(builder: SessionBuilder): (url: string) => void {
  let url: string | undefined;
  let deadline: NodeJS.Timeout | undefined;
  /** Counted only while the library resumes. */
  let beatsSinceDrop: number | undefined;
  const endIn = (seconds: number, reason: string): void => {
    clearTimeout(deadline);
    deadline = setTimeout(() => end(reason), seconds * 1000);
  };
  const expectHeartbeat = (): void => endIn(SILENCE_SECONDS, `ngrok has been silent for ${SILENCE_SECONDS} s`);
  builder.heartbeatInterval(HEARTBEAT_SECONDS);
  builder.handleHeartbeat((latency: number | null) => {
    if (latency === null || url === undefined) return;
    if (beatsSinceDrop !== undefined) {
      // The first heartbeat is answered before ngrok has looked at the token.
      if (++beatsSinceDrop < 2) return;
      beatsSinceDrop = undefined;
      report({ state: "open", url });
    }
    expectHeartbeat();
  });
  builder.handleDisconnection(() => {
    const reason = "the connection to ngrok broke";
    if (beatsSinceDrop === undefined) {
      report({ state: "resuming", reason });
      endIn(RESUME_SECONDS, reason);
    }
    beatsSinceDrop = 0;
    return true;
  });
  return (opened) => {
    url = opened;
    expectHeartbeat();
    report({ state: "open", url });
  };
}

async function publish({ origin, token, domain, server, authorities }: AgentRequest): Promise<void> {
  let builder: SessionBuilder;
  try {
    builder = new (await import("@ngrok/ngrok")).SessionBuilder().authtoken(token);
  } catch (error) {
    const fix = "Install gptserve again with its optional dependencies.";
    return end(`ngrok's library cannot be loaded: ${textOf(error)}`, fix);
  }
  if (server) builder.serverAddr(server);
  try {
    if (authorities) builder.rootCas(authorities);
  } catch (error) {
    return end(`${authorities}: ${textOf(error)}`, "Set NGROK_CONNECT_CAS to trusted, host or the path of a PEM file.");
  }
  const opened = watch(builder);
  const session = await builder.connect();
  // Saying goodbye frees the domain at once. The goodbye is only queued, so it is given a moment to leave.
  leave = () => void session.close().then(exitSoon, exitSoon);
  const endpoint = session.httpEndpoint();
  if (domain) endpoint.domain(domain);
  const listener = await endpoint.listenAndForward(origin);
  const url = listener.url();
  if (!url) return end("ngrok gave no URL");
  opened(url);
  await listener.join();
  end("ngrok closed the endpoint");
}

const exitSoon = (): void => void setTimeout(() => process.exit(), 50);
let leave = exitSoon;

process.once("message", (request: AgentRequest) => void publish(request).catch((error) => end(textOf(error))));
// Also comes when the server is killed.
process.once("disconnect", () => {
  setTimeout(() => process.exit(), 500);
  leave();
});
// It may have come while this file was loading.
if (!process.connected) process.exit();
// Ctrl-C reaches the whole process group, and the server still has calls to answer through the tunnel.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
