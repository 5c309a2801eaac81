import { setTimeout as sleep } from "node:timers/promises";
import { GptserveError, messageOf, scrubber, shorten, untilAborted } from "../base/index.js";

export interface TunnelSettings {
  readonly tunnelDomain: string | undefined;
  readonly tunnelServer: string | undefined;
  readonly tunnelTimeout: number;
}

export interface Tunnel {
  readonly url: string;
  close(): Promise<void>;
}

const TOKEN_PAGE = "https://dashboard.ngrok.com/get-started/your-authtoken";
const OTHER_WAY = "Or start a tunnel yourself, and pass its address with --public-url.";
const CLOSE_WAIT_MS = 1000;

/** Publishes `origin` through ngrok. */
export async function openTunnel(origin: string, settings: TunnelSettings): Promise<Tunnel> {
  const token = process.env.NGROK_AUTHTOKEN?.trim();
  if (!token) {
    throw new GptserveError("unavailable", "--tunnel needs an ngrok account, and NGROK_AUTHTOKEN is not set", {
      fix: `Set it to the token from ${TOKEN_PAGE}. ${OTHER_WAY}`,
    });
  }
  const deadline = AbortSignal.timeout(Math.ceil(settings.tunnelTimeout * 1000));
  try {
    return await untilAborted(connect(origin, token, settings), deadline);
  } catch (error) {
    if (error instanceof GptserveError) throw error;
    // A pending connection cannot be cancelled, and would keep alive a process that has given up.
    if (deadline.aborted) setTimeout(() => process.exitCode && process.exit(), CLOSE_WAIT_MS).unref();
    // ngrok quotes a token that it rejects, so its error is not kept as the cause either.
    const said = shorten(scrubber([token])(messageOf(error)).replace(/\s+/g, " ").trim(), 600);
    const reason = deadline.aborted ? `no answer in ${settings.tunnelTimeout} s (--tunnel-timeout)` : said;
    const fix = /ERR_NGROK_|auth/i.test(reason)
      ? `Check NGROK_AUTHTOKEN against ${TOKEN_PAGE}, that any --tunnel-domain is yours, and that no other tunnel uses it.`
      : "Check the network: ngrok needs an outgoing connection to port 443.";
    throw new GptserveError("unavailable", `the ngrok tunnel did not open: ${reason}`, { fix: `${fix} ${OTHER_WAY}` });
  }
}

async function connect(origin: string, token: string, { tunnelDomain, tunnelServer }: TunnelSettings): Promise<Tunnel> {
  const { SessionBuilder } = await import("@ngrok/ngrok").catch((cause: unknown) => {
    throw new GptserveError("unavailable", `ngrok's library cannot be loaded: ${messageOf(cause)}`, {
      fix: `Install gptserve again with its optional dependencies. ${OTHER_WAY}`,
      cause,
    });
  });
  const builder = new SessionBuilder().authtoken(token);
  if (tunnelServer) builder.serverAddr(tunnelServer);
  const session = await builder.connect();
  // Closing waits for ngrok's answer, which never comes once the network is gone.
  const close = (): Promise<void> => Promise.race([session.close().catch(() => {}), sleep(CLOSE_WAIT_MS)]);
  try {
    const endpoint = session.httpEndpoint();
    // People paste the whole URL.
    if (tunnelDomain) endpoint.domain(tunnelDomain.replace(/^https?:\/\/|\/.*$/gi, ""));
    const url = (await endpoint.listenAndForward(origin)).url();
    if (!url) throw new Error("ngrok gave no URL");
    return { url, close };
  } catch (error) {
    await close();
    throw error;
  }
}
