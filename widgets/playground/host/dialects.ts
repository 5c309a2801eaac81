import { type Fields, fieldsOf } from "../../kit/host/result.js";
import type { BridgeName, Tool } from "../types.js";

interface Dialect {
  widgetUri(tool: Tool): string | undefined;
  mayCall(tool: Tool): boolean;
  /** The origins of one kind that a resource's `_meta` declares. */
  domains(meta: Fields, kind: "connect" | "resource" | "frame" | "baseUri"): unknown;
}

const uiOf = (meta: Fields | undefined): Fields => fieldsOf(meta?.ui) ?? {};

/** Each bridge reads only its own keys, as its real host does. */
export const DIALECTS: Readonly<Record<BridgeName, Dialect>> = {
  "window.openai": {
    widgetUri: ({ _meta }) => _meta?.["openai/outputTemplate"] as string | undefined,
    mayCall: ({ _meta }) => _meta?.["openai/widgetAccessible"] === true,
    domains: (meta, kind) => fieldsOf(meta["openai/widgetCSP"])?.[`${kind}_domains`],
  },
  "MCP Apps": {
    widgetUri: ({ _meta }) => uiOf(_meta).resourceUri as string | undefined,
    mayCall: ({ _meta }) => (uiOf(_meta).visibility as string[] | undefined)?.includes("app") ?? true,
    domains: (meta, kind) => fieldsOf(uiOf(meta).csp)?.[`${kind}Domains`],
  },
};
