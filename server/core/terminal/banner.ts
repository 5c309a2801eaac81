import { displayPath } from "../../base/index.js";
import type { App } from "../feature.js";

/** Where a running server answers. */
export interface Endpoints {
  /** The endpoint on this machine. */
  readonly localUrl: string;
  /** The endpoint to give to ChatGPT, once there is a public URL. */
  readonly connectorUrl: string | undefined;
}

/** What is served, file by file, and the URL to use. */
export function banner({ catalog, parts, settings }: App, { localUrl, connectorUrl }: Endpoints): string {
  const bySource = new Map<string, string[]>();
  const listed = [...catalog.entries].filter(([, { isAuxiliary }]) => !isAuxiliary);
  for (const [name, { tool, widget }] of listed) {
    const names = bySource.get(tool.source) ?? [];
    bySource.set(tool.source, names);
    names.push(widget ? `${name} [${widget}]` : name);
  }
  const size = listed.length;
  return [
    `Serving ${size} ${size === 1 ? "tool" : "tools"}`,
    ...[...bySource].map(([source, names]) => `  ${displayPath(source)}: ${names.join(", ")}`),
    ...parts.flatMap((part) => part.notes?.() ?? []),
    "",
    `MCP endpoint: ${localUrl}`,
    connectorUrl
      ? `Paste into ChatGPT: ${connectorUrl}`
      : "ChatGPT needs a public URL: add --tunnel, or pass your own tunnel's address with --public-url.",
    ...(settings.auth === "link" ? ["Whoever has this link can call the tools, so keep it secret."] : []),
  ].join("\n");
}
