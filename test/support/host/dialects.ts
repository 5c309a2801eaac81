import type { BridgeName } from "./types.js";

type Domains = string[] | undefined;

interface Meta {
  ui?: { resourceUri?: string; visibility?: string[]; csp?: Record<string, Domains> };
  "openai/outputTemplate"?: string;
  "openai/widgetAccessible"?: boolean;
  "openai/widgetCSP"?: Record<string, Domains>;
}

interface Dialect {
  mimeType: string;
  widgetUri(tool?: Meta): string | undefined;
  mayCall(tool?: Meta): boolean;
  policy(resource?: Meta): string;
}

function policyOf(connect: Domains, resource: Domains, frame: Domains) {
  const orNone = (domains: Domains) => domains?.join(" ") || "'none'";
  const resources = resource?.join(" ") ?? "";
  return [
    "default-src 'none'",
    ...["script", "style"].map((kind) => `${kind}-src 'unsafe-inline' ${resources}`),
    ...["img", "font", "media"].map((kind) => `${kind}-src data: ${resources}`),
    `connect-src ${orNone(connect)}`,
    `frame-src ${orNone(frame)}`,
    "base-uri 'none'",
  ].join("; ");
}

/** Each host reads only its own keys, so a key that is missing from one dialect fails a test. */
export const DIALECTS: Record<BridgeName, Dialect> = {
  "window.openai": {
    mimeType: "text/html+skybridge",
    widgetUri: (tool) => tool?.["openai/outputTemplate"],
    mayCall: (tool) => tool?.["openai/widgetAccessible"] === true,
    policy(resource) {
      const csp = resource?.["openai/widgetCSP"];
      return policyOf(csp?.connect_domains, csp?.resource_domains, csp?.frame_domains);
    },
  },
  "MCP Apps": {
    mimeType: "text/html;profile=mcp-app",
    widgetUri: (tool) => tool?.ui?.resourceUri,
    mayCall: (tool) => tool?.ui?.visibility?.includes("app") ?? true,
    policy(resource) {
      const csp = resource?.ui?.csp;
      return policyOf(csp?.connectDomains, csp?.resourceDomains, csp?.frameDomains);
    },
  },
};
