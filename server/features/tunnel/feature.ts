import type { App, Parts } from "../../core/index.js";
import type { Settings } from "../settings.js";
import { openTunnel, type Tunnel } from "./tunnel.js";

const OPENING = "The tunnel is still opening.";

export function setup(app: App<Settings>): Parts {
  let tunnel: Tunnel | undefined;
  return {
    publicUrl: () => tunnel?.url,
    whyNotReady: () => (tunnel ? tunnel.problem : OPENING),
    // An answer would name, or fix for good, the wrong base URL.
    guard(response) {
      if (tunnel) return undefined;
      response.setHeader("retry-after", 1);
      return { status: 503, reason: OPENING };
    },
    async start() {
      tunnel = await openTunnel(app.localUrl(), app.settings, app.log);
    },
    close: () => tunnel?.close(),
  };
}
