import { spawn, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { describe, expect, it, onTestFinished } from "vitest";
import { eventually } from "../support/cli.js";
import { fakeModel } from "../support/fake-model.js";
import { folder, repoRoot } from "../support/files.js";

const hasScript = /util-linux/.test(spawnSync("script", ["--version"], { encoding: "utf8" }).stdout ?? "");

const cwd = folder({
  "chat.gpt": "Name: host\nChat: true\nTools: clock\n\nTalk.\n---\nName: clock\n#!sys.echo\nnoon",
  "touch.gpt": "#!/bin/sh\ntouch touched",
  "login.gpt": `#!/bin/sh\ngptscript sys.prompt '{"fields":"key","sensitive":"true"}' | tr a-z A-Z`,
});

/** Starts `gptserve run` on a pseudo-terminal. */
function onTerminal(args: string, env: Record<string, string> = {}) {
  const line = `exec '${process.execPath}' '${join(repoRoot, "dist/bundle/gptserve.js")}' run ${args}`;
  const child = spawn("script", ["-qefc", line, "/dev/null"], { cwd, env: { ...process.env, TERM: "xterm", ...env } });
  onTestFinished(() => void child.kill());
  let raw = "";
  child.stdout.setEncoding("utf8").on("data", (text) => {
    raw += text;
  });
  const screen = () => stripVTControlCharacters(raw);
  let seen = 0;
  const answer = async (prompt: string, keys: string) => {
    seen = await eventually(() => screen().indexOf(prompt, seen) + 1);
    child.stdin.write(keys);
  };
  return { raw: () => raw, screen, answer, exited: new Promise((resolve) => child.on("close", resolve)) };
}

describe.skipIf(!hasScript)("on a terminal", () => {
  it("chats, shows the call tree, and lets no reply drive the terminal", async () => {
    const model = await fakeModel(["hello\x1b]0;title\x07", [{ name: "clock" }], "it is noon"]);
    onTestFinished(() => void model.close());
    const { answer, screen, raw, exited } = onTerminal("chat.gpt", model.env);
    await answer("host> ", "time?\r");
    await answer("it is noon", "");
    await answer("host> ", "\x04");
    expect(await exited).toBe(0);
    expect(screen()).toMatch(/✓ host [\d.]+ s, 36 tokens.*\s+└ ✓ clock/);
    expect(raw()).not.toContain("\x1b]");
  });

  it("hides a sensitive answer to a command's question", async () => {
    const { answer, screen, exited } = onTerminal("login.gpt");
    await answer("key: ", "sesame\r");
    expect(await exited).toBe(0);
    expect(screen()).toContain("SESAME");
    expect(screen()).not.toContain("sesame");
  });

  it("runs a command under --confirm only on yes, and stops on Ctrl-C", async () => {
    for (const [keys, code] of [
      ["\x03", 130],
      ["\r", 1],
      ["y\r", 0],
    ] as const) {
      const { answer, exited } = onTerminal("--confirm touch.gpt");
      await answer("[y/N] ", keys);
      expect(await exited).toBe(code);
      expect(existsSync(join(cwd, "touched"))).toBe(code === 0);
    }
  });
});
