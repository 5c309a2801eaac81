/** Narrow on purpose: the app that mounts us may well have a /files or a /public of its own. */
const OWN = [
  String.raw`/(?:mcp|sse|messages)(?:/[\w-]{32,})?/?(?:\?|$)`,
  String.raw`/runs/[\w-]{16,}/events(?:/[\w-]{32,})?(?:\?|$)`,
  String.raw`/public/[\da-f]{12}/`,
  String.raw`/files/[\da-f]{24}/.*[?&]signature=`,
  String.raw`/sources/[^/]+/[\da-f]{16}/.*[?&]signature=`,
  String.raw`/secret/(?:[\w-]{43}|callback)(?:[/?]|$)`,
];
const SIGN_IN = /^\/(?:oauth\/(?:authorize|token|revoke|register)|\.well-known\/oauth-[a-z-]+)(?:[/?]|$)/;
const ANY = new RegExp(`^(?:${OWN.join("|")})|${SIGN_IN.source}`);

export function isOwnPath(url: string): boolean {
  return ANY.test(url);
}

/** These are ours only under OAuth. */
export function isSignInPath(url: string): boolean {
  return SIGN_IN.test(url);
}
