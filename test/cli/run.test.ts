import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { type CliOptions, cli, startCli } from "../support/cli.js";
import { fakeModel } from "../support/fake-model.js";
import { folder } from "../support/files.js";
import { mockApi } from "../support/mock-api.js";
import { isAlive, pidsIn } from "../support/processes.js";
import { call, connect, serve } from "../support/serve.js";

const PNG = Buffer.from("89504e470d0a1a0a0000000d4948445200000001000000010806000000", "hex");

const cwd = folder({
  "show.gpt": `Name: show
Param: fullName: a name
Param: count: a number
Param: loud: a switch
Param: tags: a list
Metadata: param.count: integer
Metadata: param.loud: boolean
Metadata: param.tags: string[]
#!/bin/sh
printf %s "$GPTSCRIPT_INPUT"
---
Name: noisy
#!/bin/sh
printf 'wor\\033[2Jking\\n' >&2; echo result
---
Name: where
#!/bin/sh
echo "$GPTSCRIPT_WORKSPACE_DIR"
---
Name: fail
#!/bin/sh
exit 3
---
Name: wait
#!/bin/sh
sleep 300 & echo $$ $! > pids; wait
`,
  "shim.gpt": `Name: size
Param: text: any text
#!/bin/sh
echo $(gptscript getenv TEXT | wc -c) $("$GPTSCRIPT_BIN" getenv UNSET fallback)
---
Name: nested
#!/bin/sh
gptscript --quiet=true show.gpt --count 2; gptscript parse shim.gpt | grep -c nested
---
Name: login
#!/bin/sh
gptscript sys.prompt '{"message":"Sign in","fields":"user,key","sensitive":"true"}'
---
Name: stranger
#!/bin/sh
GPTSCRIPT_PROMPT_TOKEN=wrong gptscript sys.prompt '{"fields":"key"}'
`,
  "ask.gpt": "Param: topic: a topic\n\nWrite a line.",
  "chat.gpt": "Name: host\nChat: true\nTools: sys.chat.finish\n\nTalk.",
  "input.txt": Buffer.from("\ufeffgrüß", "utf16le"),
});

const run = (args: string[], options?: CliOptions) => cli(["run", ...args], { cwd, ...options });

async function model(...script: Parameters<typeof fakeModel>) {
  const fake = await fakeModel(...script);
  onTestFinished(() => void fake.close());
  return { ...fake, env: { ...fake.env, GPTSCRIPT_CACHE_DIR: folder() } };
}

describe("input", () => {
  it.each([
    [["--full-name", "007", "--count=-3", "--loud"], '{"fullName":"007","count":-3,"loud":true}'],
    [["--tags", "a", "--tags", "1", "b"], '{"tags":["a","1","b"]}'],
    [['{"count": 1}'], '{"count": 1}'],
    [["some", "text", "--quiet"], "some text --quiet"],
  ])("takes %j", async (words, input) => {
    expect(await run(["-q", "show.gpt", ...words])).toEqual({ code: 0, stdout: `${input}\n`, stderr: "" });
  });

  it("comes from a file as people save it, or from standard input", async () => {
    expect((await run(["-f", "input.txt", "show.gpt"])).stdout).toBe("grüß\n");
    expect((await run(["-f", "-", "show.gpt"], { stdin: "piped" })).stdout).toBe("piped\n");
    expect((await run(["-"], { stdin: "#!sys.echo\nhello" })).stdout).toBe("hello\n");
  });

  it.each([
    [["show.gpt", "--cont", "1"], "Did you mean --count?"],
    [["show.gpt", "--count", "many"], "count"],
    [["-f", "absent.txt", "show.gpt"], "absent.txt"],
    [["-C", "absent", "show.gpt"], "--chdir"],
    [["--events-stream-to", "fd://x", "show.gpt"], "--events-stream-to"],
    [["--chat-state", '{"version":2}', "chat.gpt"], "version is 2"],
    [["--chat-state", '{"version":1,"speaker":"","speakerName":"","input":"","messages":[1]}', "chat.gpt"], "messages"],
    [["--sub-tool", "fail", "show.gpt"], "3"],
  ])("refuses %j", async (args, reason) => {
    const { code, stdout, stderr } = await run(["-q", ...args]);
    expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
    expect(stderr).toMatch(/^error: /);
    expect(stderr).toContain(reason);
  });
});

describe("output", () => {
  it("keeps progress on standard error, as safe lines, and streams events", async () => {
    const events = join(folder(), "events");
    const { stdout, stderr } = await run(["--events-stream-to", events, "show.gpt"], {
      env: { GPTSCRIPT_SUB_TOOL: "noisy" },
    });
    expect(stdout).toBe("result\n");
    expect(stderr).toContain("[noisy] working\n");
    const lines = readFileSync(events, "utf8").trim().split("\n");
    expect(JSON.parse(lines[0])).toMatchObject({ type: "callStart", tool: "noisy" });
    expect(JSON.parse(lines.at(-1) ?? "")).toMatchObject({ type: "callFinish" });
  });

  it("writes media as bytes", async () => {
    const api = await mockApi((_request, response) => void response.setHeader("content-type", "image/png").end(PNG));
    onTestFinished(() => void api.close());
    const paths = { "/logo": { get: { operationId: "logo", responses: {} } } };
    const dir = folder({ "api.json": JSON.stringify({ openapi: "3.0.0", info: {}, paths }) });
    await run(["-C", dir, "-o", "logo.png", "--base-url", api.url, "--sub-tool", "logo", "api.json"]);
    expect(readFileSync(join(dir, "logo.png"))).toEqual(PNG);
  });

  it("lists a file's tools, the built-ins and the models", async () => {
    expect((await run(["--list-tools", "show.gpt"])).stdout).toContain("Name: show\nParameter: fullName: a name\n");
    expect((await run(["--list-tools"])).stdout).toContain("Name: sys.read\n");
    const api = await mockApi((_request, response) => {
      response.setHeader("content-type", "application/json").end('{"data":[{"id":"a"},{"id":"b"}]}');
    });
    onTestFinished(() => void api.close());
    expect((await run(["--openai-base-url", api.url, "--openai-api-key", "k", "--list-models"])).stdout).toBe("a\nb\n");
  });
});

it("removes the workspace unless it was named", async () => {
  const temporary = (await run(["--sub-tool", "where", "show.gpt"])).stdout.trim();
  expect(temporary).toContain("gptserve-workspace-");
  expect(existsSync(temporary)).toBe(false);
  await run(["--workspace", "kept", "--sub-tool", "where", "show.gpt"]);
  expect(existsSync(join(cwd, "kept"))).toBe(true);
});

it("ends every process on Ctrl-C", async () => {
  const { child, exited } = startCli(["run", "--sub-tool", "wait", "show.gpt"], { cwd });
  const pids = await pidsIn(join(cwd, "pids"), 2);
  child.kill("SIGINT");
  expect(await exited).toBe(130);
  expect(pids.filter(isAlive)).toEqual([]);
});

it("uses a reply again unless the cache is off", async () => {
  const { env, requests } = await model(["one", "two", "three"]);
  const replies = [];
  for (const flags of [[], ["--cache"], ["--disable-cache"], ["--cache=false"]]) {
    replies.push((await run([...flags, "--default-model", "small", "ask.gpt", "--topic", "tea"], { env })).stdout);
  }
  expect(replies).toEqual(["one\n", "one\n", "two\n", "three\n"]);
  expect(requests[0].model).toBe("small");
  expect(requests[0].messages.at(-1)?.content).toBe('{"topic":"tea"}');
});

describe("chats", () => {
  const finish = [{ name: "chatFinish", arguments: { return: "bye" } }];

  it("run one turn at a time with the state on standard output", async () => {
    const { env, requests } = await model(["hello", finish]);
    const turn = async (state: unknown, text: string) =>
      JSON.parse(
        (await run(["--save-chat-state-file", "-", "--chat-state", JSON.stringify(state), "chat.gpt", text], { env }))
          .stdout,
      );
    const first = await turn(null, "hi");
    expect(first).toMatchObject({ done: false, content: "hello", toolID: expect.stringContaining("host") });
    expect(await turn(first.state, "stop")).toMatchObject({ done: true, content: "bye", state: null });
    expect(requests[1].messages.slice(1).map(({ content }) => content)).toEqual(["hi", "hello", "stop"]);
  });

  it("read lines from standard input, and resume from a file", async () => {
    const { env } = await model(["hello", "fine", finish]);
    const file = join(folder(), "state.json");
    const flags = ["--save-chat-state-file", file];
    expect((await run([...flags, "chat.gpt"], { env, stdin: "how are you\n" })).stdout).toBe("hello\nfine\n");
    expect((await run([...flags, "--chat-state", file, "chat.gpt"], { env, stdin: "stop\n" })).stdout).toBe("bye\n");
    expect(existsSync(file)).toBe(false);
  });
});

describe("the gptscript on a command's PATH", () => {
  it("unpacks long values, under run and under serve", async () => {
    const text = "x".repeat(50_000);
    expect((await run(["shim.gpt", "--text", text])).stdout).toBe("50000 fallback\n");
    const client = await connect((await serve(["shim.gpt"], { cwd })).url);
    expect((await call(client, "size", { text })).text.trim()).toBe("50000 fallback");
  });

  it("runs and parses files", async () => {
    expect((await run(["--sub-tool", "nested", "shim.gpt"])).stdout).toBe('{"count":2}\n1\n');
  });

  it("asks through the run that started it, but only with the token", async () => {
    const stdin = "ann\nsesame\n";
    const { stdout, stderr } = await run(["--sub-tool", "login", "shim.gpt"], { stdin });
    expect(JSON.parse(stdout)).toEqual({ user: "ann", key: "sesame" });
    expect(stderr).toContain("Sign in");
    expect(stderr).not.toContain("sesame");
    expect((await run(["--sub-tool", "stranger", "shim.gpt"], { stdin })).stderr).toContain("the token is not");
    expect((await run(["--sub-tool", "login", "shim.gpt"])).stderr).toContain(
      'nobody answered the question for "user"',
    );
  });

  it("is left out, with a warning, when the cache cannot be written", async () => {
    const { stdout, stderr } = await run(["--cache-dir", "input.txt", "show.gpt", "hi"]);
    expect(stdout).toBe("hi\n");
    expect(stderr).toContain("--cache-dir");
  });
});
