import { beforeAll, expect, it } from "vitest";
import { cli } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { call, connect, serve } from "../../support/serve.js";

const APP = `Name: loud
Metadata: background: true

#!/bin/sh
echo note > "$GPTSCRIPT_WORKSPACE_DIR/note.txt"
printf 'red \\033[31m \\302\\233 text\\nsecond line'

---
Name: wait
Metadata: background: true

#!/bin/sh
sleep 60
`;

const dataDir = folder();
const runs = (...words: string[]) => cli(["runs", ...words, "--data-dir", dataDir]);
let client: Awaited<ReturnType<typeof connect>>;
let done: string;
let going: string;

beforeAll(async () => {
  client = await connect((await serve([folder({ "app.gpt": APP }), "--data-dir", dataDir])).url);
  const start = async (name: string) => ((await call(client, name)).structuredContent as { runId: string }).runId;
  done = await start("loud");
  await call(client, "gptserve_run_status", { runId: done, waitSeconds: 30 });
  going = await start("wait");
});

it("lists runs, newest first", async () => {
  expect((await runs()).stdout).toMatch(new RegExp(`^RUN .*\n${going} .*wait.*\n${done} +succeeded +loud +default`));
  expect(JSON.parse((await runs("list", "--json", "--limit", "1")).stdout)).toMatchObject([{ id: going }]);
  expect((await runs("list", "--limit", "-1")).stderr).toContain("--limit must be a number");
});

it("shows a run without control codes", async () => {
  const [{ stdout: plain }, { stdout: json }] = await Promise.all([runs("show", done), runs("show", done, "--json")]);
  expect(plain).toContain("note.txt (5 bytes)");
  expect(plain).toContain("red \\u001b[31m \\u009b text\nsecond line");
  expect(JSON.parse(json).result.content[0].text).toContain("\u001b[31m \u009b");
  expect((plain + json).replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
});

it("cancels a run of a running server, and leaves an ended one", async () => {
  expect((await runs("cancel", going)).stdout).toBe(`${going} is cancelled.\n`);
  const status = await call(client, "gptserve_run_status", { runId: going, waitSeconds: 30 });
  expect(status.structuredContent).toMatchObject({ status: "cancelled" });
  expect((await runs("cancel", done)).stdout).toContain("already ended (succeeded)");
  expect(await runs("cancel", "run_none")).toMatchObject({ code: 1, stderr: expect.stringContaining("no run") });
});
