import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { isLoopback } from "../../base/index.js";
import type { CoreSettings } from "../../core/index.js";
import type { Caller } from "../../runtime/index.js";

/**
 * Where a request comes from. Each proxy appends its peer to X-Forwarded-For, so only the last `hops` entries are not
 * the caller's own words. Unless `hops` is given, a loopback peer is taken for one proxy.
 */
export function clientAddress({ socket, headers }: IncomingMessage, hops?: number): string {
  const peer = socket.remoteAddress ?? "";
  const trusted = hops ?? (isLoopback(peer) ? 1 : 0);
  const forwarded = trusted > 0 ? headers["x-forwarded-for"]?.toString().split(",").at(-trusted) : undefined;
  return networkOf(withoutPort(forwarded?.trim() ?? "")) ?? networkOf(peer) ?? "unknown";
}

function withoutPort(entry: string): string {
  const [, six, four] = /^(?:\[(.+)\]|([\d.]+))(?::\d+)?$/.exec(entry) ?? [];
  return six ?? four ?? entry;
}

/** An IPv6 subscriber has a whole /64 to choose from. */
function networkOf(address: string): string | undefined {
  if (isIP(address) !== 6) return isIP(address) === 4 ? address : undefined;
  const canonical = new URL(`http://[${address.replace(/%.*/, "")}]`).hostname.slice(1, -1);
  const [head = [], tail = []] = canonical.split("::").map((half) => half.split(":").filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
  if (groups.slice(0, 6).join(":") !== "0:0:0:0:0:ffff") return `${groups.slice(0, 4).join(":")}::/64`;
  const words = groups.slice(6).map((group) => Number.parseInt(group, 16));
  return words.flatMap((word) => [word >> 8, word & 255]).join(".");
}

/** Tells callers apart: by user once signed in, else by address. */
export function callerKey(
  request: IncomingMessage,
  caller: Pick<Caller, "id" | "signedIn"> | undefined,
  { trustProxy }: Pick<CoreSettings, "trustProxy">,
): string {
  return caller?.signedIn ? `user ${caller.id}` : `address ${clientAddress(request, trustProxy)}`;
}
