// Tells a call that lacked a sign-in or a key from one that failed.
import { publicUrl } from "gptserve/widget";
import type { Failed } from "./source.js";

export const needsSignIn = ({ error, errorMetadata, reply }: Failed): boolean =>
  !reply && (errorMetadata?.["mcp/www_authenticate"] !== undefined || /^Sign in\b.* to use this tool\.$/.test(error));

/** The server's own page on which a key is entered. An API's error may name any address, so no other counts. */
export function keyLinkOf({ error, reply }: Failed): string | undefined {
  const [, link] = /\nShow the user this link\b.*\n(\S+)$/.exec(error) ?? [];
  const [origin] = /^https?:\/\/[^/]+\//.exec(publicUrl("")) ?? [];
  return !reply && origin && link?.startsWith(origin) ? link : undefined;
}

/** Whether the call failed for want of a sign-in or a key, and not for what it asked. */
export const needsAccess = (failed: Failed): boolean => needsSignIn(failed) || keyLinkOf(failed) !== undefined;
