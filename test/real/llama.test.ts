import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { condaPrograms, installedOnce } from "../../scripts/outside-programs.js";
import { cli, eventually } from "../support/cli.js";
import { folder } from "../support/files.js";
import { writeGguf } from "../support/gguf.js";

// The smallest of its family that was trained to call tools. The download is 3.4 GB, of which 1 GB is kept.
const MODEL = "HuggingFaceTB/SmolLM2-1.7B-Instruct";

function installModel(bin: string): string {
  const installed = installedOnce(MODEL, (dir) => {
    for (const name of ["config.json", "tokenizer.json", "model.safetensors"]) {
      const url = `https://huggingface.co/${MODEL}/resolve/main/${name}`;
      execFileSync("curl", ["-fsSL", "--retry", "3", "-o", join(dir, name), url]);
    }
    writeGguf(dir, join(dir, "whole.gguf"));
    rmSync(join(dir, "model.safetensors"));
    execFileSync(join(bin, "llama-quantize"), ["whole.gguf", "model.gguf", "Q4_0"], { cwd: dir, stdio: "ignore" });
    rmSync(join(dir, "whole.gguf"));
  });
  return join(installed, "model.gguf");
}

let server: ChildProcess;
let baseUrl: string;

beforeAll(async () => {
  const bin = condaPrograms("llama.cpp=*=cpu*");
  const template = join(import.meta.dirname, "smollm-tools.jinja");
  const options = ["--port", "0", "--ctx-size", "2048", "--parallel", "1", "--predict", "60", "--threads", "1"];
  server = spawn(join(bin, "llama-server"), ["-m", installModel(bin), "--chat-template-file", template, ...options]);
  let log = "";
  for (const stream of [server.stdout, server.stderr]) stream?.on("data", (text) => (log += text));
  baseUrl = await eventually(() => {
    if (server.exitCode !== null) throw new Error(`llama-server exited:\n${log}`);
    return /listening on (http:\S+)/.exec(log)?.[1];
  }, 300);
  await eventually(async () => (await fetch(`${baseUrl}/health`)).ok, 300);
});
afterAll(() => void server?.kill());

const WEATHER = `Tools: weather
Internal Prompt: false

You are an expert in composing functions. Call a function to answer the question.
---
Name: weather
Description: Gets the current temperature in a city
Parameter: city: The name of the city

#!/bin/sh
if [ "$CITY" = Oslo ]; then echo "It is 37 degrees in Oslo."; else echo "No such city: $CITY"; fi
`;

describe.each(["chat", "responses"])("llama.cpp with --model-api %s", (api) => {
  const run = (program: string, ...input: string[]) =>
    cli(["run", "--disable-cache", "--max-model-turns", "3", "--model-api", api, "a.gpt", ...input], {
      cwd: folder({ "a.gpt": program }),
      env: { OPENAI_BASE_URL: `${baseUrl}/v1` },
    });

  test("the model calls a tool, and answers with what only the tool knows", async () => {
    const { code, stdout, stderr } = await run(WEATHER, "What is the temperature in Oslo?");
    expect(code, stderr).toBe(0);
    expect(stdout).toContain("37");
  });

  test("cut text comes with a warning", async () => {
    const { code, stdout, stderr } = await run(
      "Max Tokens: 16\nInternal Prompt: false\n\nBe wordy.",
      "Tell a long story.",
    );
    expect([code, stdout.length > 20]).toEqual([0, true]);
    expect(stderr).toContain('was cut at "Max Tokens: 16"');
  });

  test("a cut tool call fails with the cause", async () => {
    const { code, stderr } = await run(`Max Tokens: 16\n${WEATHER}`, "What is the temperature in Oslo?");
    expect(code).toBe(1);
    expect(stderr).toContain('was cut at "Max Tokens: 16"');
  });
});
