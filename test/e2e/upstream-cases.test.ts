import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cli } from "../support/cli.js";
import { fakeModel, type Turn } from "../support/fake-model.js";
import { corpusDir } from "../support/files.js";

const root = join(corpusDir ?? "", "gptscript");
const cases = corpusDir ? JSON.parse(readFileSync(join(root, "cases.json"), "utf8")) : [];
const golden = (path: string) => JSON.parse(readFileSync(path, "utf8").trim().slice(1, -1));
const textOf = (message) => (message.content ?? []).map((part) => part.text ?? "").join("");
const INTERNAL = "<internal prompt>";

function recordedReply(path: string): Turn {
  if (!existsSync(path)) return "anything";
  const reply = golden(path);
  const calls = reply.content.flatMap(({ toolCall }) => toolCall ?? []);
  return calls.length > 0
    ? calls.map(({ id, function: f }) => ({ id, name: f.name, arguments: f.arguments ?? "" }))
    : textOf(reply);
}

/** Upstream records a request before its client adds the internal prompt and drops an empty input. */
function recordedMessages(request) {
  return request.messages.flatMap((message) => {
    const text = textOf(message);
    if (message.role === "system" && request.internalSystemPrompt !== false)
      return [["system", `${INTERNAL}\n${text}`]];
    return message.role === "user" && text === "{}" && !request.chat ? [] : [[message.role, text]];
  });
}

/** Some models refuse a conversation that the user does not open, so we send `{}` for no input. */
function expectedMessages(request) {
  const messages = recordedMessages(request);
  const start = messages[0]?.[0] === "system" ? 1 : 0;
  return messages[start]?.[0] === "user" ? messages : messages.toSpliced(start, 0, ["user", "{}"]);
}

describe.skipIf(!corpusDir)("gptscript's own test cases", () => {
  test("are all there", () => expect(cases).toHaveLength(19));

  test.each(cases)("$case", async ({ case: name, file, chat, inputs }) => {
    const dir = join(root, name);
    const model = await fakeModel((_, index) => recordedReply(join(dir, `call${index + 1}-resp.golden`)));
    const env = { ...model.env, GPTSCRIPT_INTERNAL_SYSTEM_PROMPT: INTERNAL };
    let state = null;
    for (const input of inputs) {
      const flags = chat ? ["--save-chat-state-file", "-", "--chat-state", JSON.stringify(state)] : [];
      const result = await cli(["run", "--disable-cache", ...flags, join(name, file), ...(input ? [input] : [])], {
        cwd: root,
        env,
      });
      expect(result.code, result.stderr).toBe(0);
      if (chat) state = JSON.parse(result.stdout).state;
    }
    await model.close();
    expect(model.requests).toHaveLength(readdirSync(dir).filter((entry) => /^call\d+\.golden$/.test(entry)).length);
    for (const [index, request] of model.requests.entries()) {
      const expected = golden(join(dir, `call${index + 1}.golden`));
      const names = ({ tools = [] }) => tools.map((tool) => tool.function.name);
      const sent = request.messages.map(({ role, content }) => [
        role,
        (content ?? "").replace(`/${name}`, `testdata/${name}`),
      ]);
      expect(sent).toEqual(expectedMessages(expected));
      expect(names(request)).toEqual(names(expected));
    }
  });

  test.each(["test.gpt", "test2.gpt"])("TestGlobalErr/%s is refused", async (file) => {
    const result = await cli(["run", join(root, "TestGlobalErr", file)]);
    expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(/\.gpt:5: only the first tool/) });
  });
});
