import { readdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { app } from "../support/app.js";
import type { ModelRequest, Turn } from "../support/fake-model.js";
import { folder } from "../support/files.js";
import { mockApi } from "../support/mock-api.js";
import { call } from "../support/serve.js";

/** A model that makes the given calls one a turn, and then repeats the result of one of them. */
const inTurn =
  (steps: Turn[], repeat = 0) =>
  ({ messages }: ModelRequest) => {
    const results = messages.filter(({ role }) => role === "tool");
    return steps[results.length] ?? results[repeat].content;
  };

// The kinds of program that gptscript's introductions show. The daemon is in runtime/http.test.ts.
describe.each(["run", "serve"])("under %s", (mode) => {
  async function outcome(source: string, script: Parameters<typeof app>[1], args = {}, workspace = folder()) {
    const program = await app(source, script);
    if (mode === "run") return { text: (await program.run([JSON.stringify(args)])).stdout.trim(), dir: program.cwd };
    const { client } = await program.serve("--allow-exec", "--allow-private-network", "--workspace", workspace);
    return { text: (await call(client, "main", args)).text.trim(), dir: workspace };
  }
  const ASK =
    "tools: ida\n\nFind out what Ida is reading, and repeat her words.\n\n---\nname: ida\ndescription: A librarian\nargs: question: What to ask her\n\n";
  const ask = inTurn([[{ name: "ida", arguments: { question: "Which book?" } }]]);

  test("a prompt asks a prompt", async () => {
    const script = (request: ModelRequest) =>
      request.tools ? ask(request) : `To ${JSON.parse(request.messages[1].content).question} Emma`;
    expect((await outcome(`${ASK}Answer \${question} with a title.`, script)).text).toBe("To Which book? Emma");
  });

  test.each([
    ["bash", '#!/bin/bash\n\necho "To ${question} Emma"'],
    ["Python", "#!python3\n\nimport os\nprint(f\"To {os.environ['question']} Emma\")"],
  ])("a prompt asks %s", async (_, body) => expect((await outcome(ASK + body, ask)).text).toBe("To Which book? Emma"));

  test("a command repeats its input", async () => {
    expect(
      (await outcome('args: input: Any text\n\n#!/bin/bash\n\necho "${input}"', [], { input: "Good day!" })).text,
    ).toBe("Good day!");
  });

  test("a prompt downloads an archive, examines it and cleans up", async () => {
    const site = await mockApi((_, response) => response.end(gzipSync("Verdi\nBach\nBach\n")));
    const steps = [
      [{ name: "download", arguments: { url: `${site.url}/plays.gz`, location: "plays.gz" } }],
      [{ name: "exec", arguments: { command: "gunzip < plays.gz | sort | uniq -d" } }],
      [{ name: "remove", arguments: { location: "plays.gz" } }],
    ];
    const source =
      "Tools: sys.download, sys.exec, sys.remove\n\nFetch the play list, name the composer who recurs, and delete the file.";
    const { text, dir } = await outcome(source, inTurn(steps, 1));
    expect(text).toBe("Bach");
    expect(readdirSync(dir)).not.toContain("plays.gz");
    await site.close();
  });
});
