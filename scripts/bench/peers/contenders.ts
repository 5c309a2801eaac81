import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CHECKERS, outsidePackage } from "../../outside-packages.js";
import { type Program, scratchFile } from "./processes.js";
import type { Options } from "./report.js";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export const THIS_CHECKOUT = here("../../..");
export const NODE_HTTP: Program = {
  name: "bare node:http",
  argv: () => [process.execPath, here("programs/node-http.mjs")],
};
export const EXPRESS: Program = { name: "bare Express", argv: () => [process.execPath, here("programs/express.mjs")] };
export const MOCK: Program = { name: "the mock", argv: () => [process.execPath, here("programs/github-mock.mjs")] };
export const SHELL_SCRIPT = 'printf %s "$TEXT"';

export function ours({ checkout }: Options, args: readonly string[], name = "gptserve"): Program {
  const cli = join(checkout, "dist/bundle/gptserve.js");
  return { name, argv: (port) => [process.execPath, cli, "serve", ...args, "--port", String(port)] };
}

export function echoTools(count: number): string {
  const tool = (index: number): string =>
    `Name: echo${index}\nDescription: Says its name\nParam: text: The text\n\n#!sys.echo echo${index}\n`;
  return Array.from({ length: count }, (_, index) => tool(index)).join("---\n");
}

export function shellTool(name: string, script: string): string {
  return `Name: ${name}\nDescription: Runs a script\nParam: text: The text\n\n#!/bin/sh\n${script}\n`;
}

export function oursWith(options: Options, file: string, tools: string, name?: string): Program {
  return ours(options, [scratchFile(file, tools)], name);
}

export function githubDocument(): string {
  return join(outsidePackage(CHECKERS.github), "@octokit/openapi/generated/api.github.com.json");
}

/** Copies a program next to the peer's node_modules, where its imports resolve. */
function beside(spec: string, program: string): string {
  const file = join(outsidePackage(spec), "..", program);
  copyFileSync(here(`programs/${program}`), file);
  return file;
}

export function mcpUse(): Program {
  // The package `node` fetches one of these in an install script, and scripts are not run.
  const binary = `node-${process.platform === "darwin" && process.arch === "arm64" ? "bin-darwin" : process.platform}-${process.arch}`;
  const argv = [join(outsidePackage(`${binary}@22`), binary, "bin/node"), beside("mcp-use@2.5.2", "mcp-use.mjs")];
  return { name: "mcp-use, 10 tools", argv: () => argv };
}

export function openapiPeers(baseUrl: string): Program[] {
  const document = githubDocument();
  const ivotoby = "@ivotoby/openapi-mcp-server";
  const cli = join(outsidePackage(`${ivotoby}@1.16.1`), ivotoby, "bin/mcp-server.js");
  const flags = ["--transport", "http", "--host", "127.0.0.1", "--api-base-url", baseUrl, "--openapi-spec", document];
  const fastmcp = beside("fastmcp@4.20.16", "fastmcp.mjs");
  return [
    { name: ivotoby, streams: true, argv: (port) => [process.execPath, cli, ...flags, "--port", String(port)] },
    { name: "fastmcp", argv: () => [process.execPath, fastmcp, document, baseUrl] },
  ];
}
