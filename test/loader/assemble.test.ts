import { join } from "node:path";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../server/base/index.js";
import { assemble, loadSources } from "../../server/loader/index.js";
import { fakeModel } from "../support/fake-model.js";
import { folder } from "../support/files.js";
import { call, connect, serve } from "../support/serve.js";

const options = { limits: DEFAULT_LIMITS };

async function assembled(files: Record<string, string>) {
  const { tools, problems } = await loadSources([{ source: join(folder(files), "main.gpt") }], options);
  expect(problems).toEqual([]);
  const warnings: string[] = [];
  return { text: await assemble(tools[0], options, ({ message }) => warnings.push(message)), warnings };
}

async function requestsOf(files: Record<string, string>) {
  const model = await fakeModel(({ tools = [], messages }) =>
    tools.length > 0 && !messages.some(({ role }) => role === "tool")
      ? tools.map((tool) => ({ name: tool.function.name }))
      : "done",
  );
  const served = await serve([join(folder(files), "main.gpt")], { env: model.env });
  expect((await call(await connect(served.url), "main")).text).toBe("done");
  await Promise.all([served.stop(), model.close()]);
  return model.requests.map((request) => JSON.stringify(request)).sort();
}

const daemon = (word: string) => `Name: web
#!sys.daemon ${process.execPath}
require("http").createServer((_, response) => response.end("${word}")).listen(process.env.PORT, "127.0.0.1")`;

test("the assembled file, alone in another folder, makes the same model requests", async () => {
  const files = {
    "main.gpt": [
      "Global Model: big\nAgents: Trip Agent, sub/plan-agent.gpt\nTools: Helper, sub, notes.md, page, relay, x* from lib.gpt\nContext: lib.gpt with 'a, b' as who\nGo",
      "Name: Trip Agent\n#!sys.echo\ntrip",
      "Name: Helper\n#!sys.echo\nouter helper",
      "Name: page\nTools: web\n#!http://web.daemon.gptscript.local/",
      "Name: relay\nTools: ./sub/leaf.gpt\n#!sys.call ./sub/leaf.gpt",
      daemon("outer daemon"),
    ].join("\n---\n"),
    "sub/tool.gpt": [
      "Global Tools: helper\nTools: page, relay\nTemperature: 0.5\n===\n# Inner",
      "Name: helper\nParam: a: b\n#!sys.echo\ninner helper",
      "Name: page\nTools: web\n#!http://web.daemon.gptscript.local/",
      "Name: relay\n#!sys.call helper",
      daemon("inner daemon"),
      '!metadata:helper:param.a\n{\n"type": "integer"\n}',
    ].join("\n---\n"),
    "sub/plan-agent.gpt": "#!sys.echo\nplan",
    "sub/leaf.gpt": "#!sys.echo\nleaf text",
    "lib.gpt":
      "Param: who: w\n#!/bin/echo for ${who}\n---\nName: x, as one\n#!sys.echo\n1\n---\nName: x2\n#!sys.echo\n2",
    "notes.md": "  one\n---\nName: two\n\n",
  };
  const { text, warnings } = await assembled(files);
  const [before, after] = await Promise.all([requestsOf(files), requestsOf({ "main.gpt": text })]);
  expect([after, warnings]).toEqual([before, []]);
  for (const word of ["inner daemon", "outer daemon", "leaf text", "for a, b"]) expect(after.join()).toContain(word);
});

test("built-ins stay references, cycles end, and what stays outside is named", async () => {
  const { text, warnings } = await assembled({
    "main.gpt": "Tools: sys.read, b.gpt\nGo",
    "b.gpt": "Tools: main.gpt\n#!python3 ${GPTSCRIPT_TOOL_DIR}/b.py",
  });
  expect(text.match(/^(?:Name|Tools): .*/gm)).toEqual([
    "Name: main",
    "Tools: sys.read",
    "Tools: b as b.gpt",
    "Name: b",
    "Tools: main as main.gpt",
  ]);
  expect(warnings).toEqual([expect.stringContaining("/b.py")]);
  const api =
    "openapi: 3.0.0\ninfo: {title: t, version: '1'}\nservers: [{url: 'http://127.0.0.1'}]\npaths: {/a: {get: {}}}";
  await expect(assembled({ "main.gpt": "Tools: api.yaml\nGo", "api.yaml": api })).rejects.toThrow(
    /api.yaml: an OpenAPI/,
  );
});
