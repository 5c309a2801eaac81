import { fork } from "node:child_process";
import { join } from "node:path";
import { messageOf, PACKAGE_ROOT, scrubber, shorten } from "../../base/index.js";
import type { AgentReport, AgentRequest } from "./agent.js";

export interface SessionOptions {
  readonly request: AgentRequest;
  readonly timeoutSeconds: number;
  readonly signal: AbortSignal;
  readonly onOpen: (url: string) => void;
  /** Comes once for each time that it was open, unless `signal` ends it. */
  readonly onLost: (reason: string) => void;
}

export interface SessionEnd {
  /** Free of the token. */
  readonly reason: string;
  readonly fix: string;
}

export const TOKEN_PAGE = "https://dashboard.ngrok.com/get-started/your-authtoken";
const AGENT = join(PACKAGE_ROOT, "dist/server/features/tunnel/agent.js");
const CLOSE_WAIT_MS = 1000;

/** Runs one ngrok session in an agent process, and says why it ended once that process is gone. */
export function runSession({ request, timeoutSeconds, signal, onOpen, onLost }: SessionOptions): Promise<SessionEnd> {
  // ngrok quotes a token that it rejects, so the agent's own output is dropped and its reports are scrubbed.
  const scrub = scrubber([request.token]);
  const agent = fork(AGENT, { execArgv: [], stdio: ["ignore", "ignore", "ignore", "ipc"] });
  let isOpen = false;
  let ending: SessionEnd | undefined;
  const lose = (reason: string): void => {
    if (isOpen && !signal.aborted) onLost(reason);
    isOpen = false;
  };
  const end = (said: string, fix?: string): SessionEnd => {
    if (ending) return ending;
    const reason = shorten(scrub(said).replace(/\s+/g, " ").trim(), 600);
    ending = { reason, fix: fix ?? adviceFor(reason) };
    clearTimeout(deadline);
    signal.removeEventListener("abort", stop);
    lose(reason);
    if (agent.connected) agent.disconnect();
    setTimeout(() => agent.kill("SIGKILL"), CLOSE_WAIT_MS).unref();
    return ending;
  };
  const stop = (): void => void end("the server is stopping");
  const deadline = setTimeout(() => end(`no answer in ${timeoutSeconds} s (--tunnel-timeout)`), timeoutSeconds * 1000);
  signal.addEventListener("abort", stop);
  agent.on("message", (report: AgentReport) => {
    if (ending) return;
    if (report.state === "ended") return void end(report.reason, report.fix);
    if (report.state === "resuming") return lose(report.reason);
    clearTimeout(deadline);
    isOpen = true;
    onOpen(report.url);
  });
  // A failure to send shows as the agent's exit.
  if (agent.connected) agent.send(request, () => {});
  return new Promise((resolve) => {
    agent.on("error", (error) => resolve(end(`the tunnel's process failed: ${messageOf(error)}`)));
    agent.on("exit", (code, killedBy) => resolve(end(`the tunnel's process ended with ${killedBy ?? code}`)));
  });
}

function adviceFor(reason: string): string {
  if (/ERR_NGROK_|auth/i.test(reason)) {
    return `Check NGROK_AUTHTOKEN against ${TOKEN_PAGE}, that any --tunnel-domain is yours, and that no other tunnel uses it.`;
  }
  const network = "Check the network: ngrok needs an outgoing connection to port 443.";
  return /\btls\b/i.test(reason) ? `${network} If its certificate is not ngrok's own, set NGROK_CONNECT_CAS.` : network;
}
