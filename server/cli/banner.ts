import type { RunningServer, Settings } from "../app/index.js";
import { displayPath } from "../base/index.js";
import type { Catalog } from "../mcp/index.js";

/** What is served, file by file, and the URL to use. */
export function banner(catalog: Catalog, server: RunningServer, settings: Settings): string {
  const bySource = new Map<string, string[]>();
  for (const [name, { tool, widget }] of catalog.entries) {
    const names = bySource.get(tool.source) ?? [];
    bySource.set(tool.source, names);
    names.push(widget ? `${name} [${widget.name}]` : name);
  }
  const { size } = catalog.entries;
  return [
    `Serving ${size} ${size === 1 ? "tool" : "tools"}`,
    ...[...bySource].map(([source, names]) => `  ${displayPath(source)}: ${names.join(", ")}`),
    "",
    `MCP endpoint: ${server.localUrl}`,
    server.connectorUrl
      ? `Paste into ChatGPT: ${server.connectorUrl}`
      : "ChatGPT needs a public URL: start a tunnel, and pass its address with --public-url.",
    ...(settings.auth === "link" ? ["Whoever has this link can call the tools, so keep it secret."] : []),
  ].join("\n");
}
