import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { folder } from "../../support/files.js";
import { ERAS } from "../../support/serve.js";

const MAIN = fileURLToPath(new URL("../../../dist/bundle/gptserve.js", import.meta.url));
const clientInfo = { name: "test", version: "1" };
const ENVELOPE = {
  "io.modelcontextprotocol/protocolVersion": "2026-07-28",
  "io.modelcontextprotocol/clientCapabilities": {},
  "io.modelcontextprotocol/clientInfo": clientInfo,
};

test.each(ERAS)("--stdio serves a %s client, prints only the protocol, and ends with its input", async (era) => {
  const cwd = folder({ "hello.gpt": "Name: hello\nDescription: Greets\n\n#!/bin/sh\necho hi\n" });
  const child = spawn(process.execPath, [MAIN, "serve", "--stdio", "--default-widget", "auto"], {
    cwd,
    stdio: ["pipe", "pipe", "ignore"],
  });
  onTestFinished(() => void child.kill());
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const ask = async (method: string, params = {}) => {
    const _meta = era === "modern" ? ENVELOPE : undefined;
    child.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", id: method, method, params: { ...params, _meta } })}\n`);
    return JSON.parse((await lines.next()).value).result;
  };
  if (era === "legacy") await ask("initialize", { protocolVersion: "2025-11-25", capabilities: {}, clientInfo });
  expect((await ask("tools/call", { name: "hello" })).content[0].text.trim()).toBe("hi");
  const { uri } = (await ask("resources/list")).resources[0];
  expect((await ask("resources/read", { uri })).contents[0].text).toContain("<script");
  child.stdin.end();
  expect(await once(child, "exit")).toEqual([0, null]);
  expect((await lines.next()).done).toBe(true);
});
