import type { RunningServer, Settings } from "../app/index.js";
import { displayPath } from "../base/index.js";
import { type Catalog, isRunTool } from "../mcp/index.js";

function modelNotes({ entries }: Catalog): string[] {
  const prompts = [...entries].flatMap(([name, { prompt }]) =>
    prompt?.runs === "own model" || !prompt ? [] : [{ name, ...prompt }],
  );
  const handed = prompts.filter(({ runs }) => runs === "hand-off").map(({ name }) => name);
  return [
    ...(handed.length > 0
      ? [`No model is configured, so these hand their instructions off to the calling model: ${handed.join(", ")}`]
      : []),
    ...prompts
      .filter(({ obstacle }) => obstacle)
      .map(({ name, obstacle }) => `${name} needs OPENAI_API_KEY: ${obstacle}`),
  ];
}

/** What is served, file by file, and the URL to use. */
export function banner(catalog: Catalog, server: RunningServer, settings: Settings): string {
  const bySource = new Map<string, string[]>();
  const listed = [...catalog.entries].filter(([, { tool }]) => !isRunTool(tool));
  for (const [name, { tool, widget }] of listed) {
    const names = bySource.get(tool.source) ?? [];
    bySource.set(tool.source, names);
    names.push(widget ? `${name} [${widget.name}]` : name);
  }
  const size = listed.length;
  return [
    `Serving ${size} ${size === 1 ? "tool" : "tools"}`,
    ...[...bySource].map(([source, names]) => `  ${displayPath(source)}: ${names.join(", ")}`),
    ...(settings.knowledge.length > 0 ? [`Documents: ${settings.knowledge.map(displayPath).join(", ")}`] : []),
    ...modelNotes(catalog),
    "",
    `MCP endpoint: ${server.localUrl}`,
    server.connectorUrl
      ? `Paste into ChatGPT: ${server.connectorUrl}`
      : "ChatGPT needs a public URL: add --tunnel, or pass your own tunnel's address with --public-url.",
    ...(settings.auth === "link" ? ["Whoever has this link can call the tools, so keep it secret."] : []),
  ].join("\n");
}
