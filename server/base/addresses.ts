import { lookup } from "node:dns";
import { BlockList, isIP, type LookupFunction } from "node:net";
import { GptserveError } from "./errors.js";

function blockList(ranges: string): BlockList {
  const list = new BlockList();
  for (const range of ranges.split(" ")) {
    const [address = "", bits] = range.split("/");
    // Not isIP, whose pattern for IPv6 would add 10 ms to every start.
    list.addSubnet(address, Number(bits), address.includes(":") ? "ipv6" : "ipv4");
  }
  return list;
}

const LOOPBACK = blockList("127.0.0.0/8 ::1/128");
const PRIVATE = blockList(
  "0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24 192.168.0.0/16 " +
    "198.18.0.0/15 224.0.0.0/3 ::/96 64:ff9b::/96 64:ff9b:1::/48 2002::/16 fc00::/7 fe80::/9 ff00::/8",
);

function isListed(list: BlockList, host: string): boolean {
  const address = host.replace(/^\[|\]$/g, "");
  const family = isIP(address);
  return family !== 0 && list.check(address, family === 6 ? "ipv6" : "ipv4");
}

/** Whether a host name or address, without a port, means this machine. */
export function isLoopback(host: string): boolean {
  return host === "127.0.0.1" || host.toLowerCase() === "localhost" || isListed(LOOPBACK, host);
}

export function isPrivateAddress(host: string): boolean {
  return isListed(PRIVATE, host);
}

export function privateAddressRefusal(host: string): GptserveError {
  return new GptserveError("refused", `${host} is on a private network`, {
    fix: "The owner can allow that with --allow-private-network.",
  });
}

/** Checks the very addresses that the socket will use, so a name cannot change its answer after the check. */
export const publicLookup: LookupFunction = (host, options, done) => {
  lookup(host, options, (error, found, family) => {
    if (error) return done(error, found, family);
    const addresses = typeof found === "string" ? [found] : found.map(({ address }) => address);
    done(addresses.some(isPrivateAddress) ? privateAddressRefusal(host) : null, found, family);
  });
};
